import { readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { expectedEvents } from '../../analysis/delays/event-table';
import type { Report } from '../../analysis/delays/report';
import { readReport } from '../../analysis/delays/report-reader';
import { EventTracks } from '../../analysis/scope/event-tracks';
import { Frames, sourceOf, spanOf, spanOver, type Signal, type Source } from '../../analysis/scope/frames';
import { pack } from '../../analysis/scope/packed-tracks';
import { RecordedTracks } from '../../analysis/scope/recorded-tracks';
import { packRecording } from '../../analysis/scope/recording-packer';
import { runNames } from '../../analysis/scope/run-names';
import type { PageContent, Scope, Showing } from '../../analysis/scope/showing';
import type { Track } from '../../analysis/scope/track';
import { readOverlay } from '../../analysis/signals/overlay';
import { readVariables } from '../../analysis/signals/trace-reader';
import { BadInput } from '../../base/failure';
import { replaceFile } from '../../base/files';
import { htmlPage } from '../../base/text/html-page';
import { plural } from '../../base/text/words';
import { findRun, readSummary } from '../../records/run-folder/run-reader';
import { runFiles, type Summary } from '../../records/run-folder/summary';
import { assetFolder, traceScript } from '../assets';

export interface ReportRequest {
  /** A page to write. */
  html?: string;
  /** A second run for the page. */
  beside?: string;
  /** A CSV file to lay over the page's signals. */
  reference?: string;
  signal?: AbortSignal;
}

/** How much the caller shows: a long run's `summary` is far quicker to read than its `findings`. */
export type ReportDepth = 'summary' | 'findings';

/** How many numbers a page holds of each run's signals, and of its events. Each takes 11 bytes. */
const room = { signals: 1_000_000, events: 250_000 };

interface PastRun {
  folder: string;
  summary: Summary;
  /** Its `data.csv`, and the columns of that. */
  file: string;
  variables: Signal[];
  /** Filled by `readShowing`. */
  events: EventTracks;
}

async function findRuns(run: string, beside: string | undefined): Promise<PastRun[]> {
  const find = async (folder: string): Promise<PastRun> => {
    const summary = await readSummary(folder);
    const file = join(folder, runFiles.data);
    const variables = summary.setup?.variables ?? (await readVariables(file));
    return { folder, summary, file, variables, events: new EventTracks(expectedEvents(summary)) };
  };
  return Promise.all((beside === undefined ? [run] : [run, beside]).map(findRun).map(find));
}

/** Also returns the tracks of the reference, if there is one. */
async function readShowing(
  runs: PastRun[],
  { reference, signal }: ReportRequest,
): Promise<{ showing: Showing; references: Map<string, Track>[] }> {
  const overlaid = new Map<string, Track>();
  const reports = await Promise.all(
    runs.map(async ({ folder, summary, events }) => {
      const plain = await readReport(folder, { summary, signal, onRecord: (record) => events.add(record) });
      if (reference === undefined) return plain;
      const { comparison, tracks } = await readOverlay(folder, reference);
      for (const [name, track] of tracks) overlaid.set(name, track);
      return { ...plain, comparison };
    }),
  );
  const signals = new Map<string, Signal>();
  for (const variable of runs.flatMap(({ variables }) => variables))
    if (!signals.has(variable.name)) signals.set(variable.name, variable);
  const sources = [...runNames(reports), ...(reference === undefined ? [] : [basename(reference)])];
  return {
    showing: { reports, sources, signals: [...signals.values()] },
    references: reference === undefined ? [] : [overlaid],
  };
}

function limitText(samples: PageContent['samples']): string {
  const figure = (count: number): string => count.toLocaleString('en');
  const kept = Math.min(...samples.map(({ signals }) => signals.thinnedTo ?? Infinity));
  const omitted = Math.max(...samples.map(({ signals }) => signals.omitted));
  const losses = [
    kept < Infinity && `Signals are thinned to at most ${figure(kept)} samples, which keep the peaks.`,
    omitted > 0 && `It leaves out the last ${plural(omitted, 'signal')}.`,
    samples.some(({ events }) => events?.thinnedTo) && 'Delays and event marks are thinned.',
  ].filter(Boolean);
  const held = losses.length > 0 ? [...losses, 'The panel in VS Code reads all samples.'] : ['It holds every sample.'];
  return [`This page has room for ${figure(room.signals)} values of a run.`, ...held].join(' ');
}

async function writePage(file: string, runs: PastRun[], request: ReportRequest): Promise<Report[]> {
  if (Object.values<string>(runFiles).includes(basename(file)))
    throw new BadInput("The page would replace a run's own file. Choose another name.", { file });
  const options = { signal: request.signal, workerScript: traceScript };
  const [recordings, { showing, references }] = await Promise.all([
    Promise.all(runs.map(({ file, variables }) => packRecording({ file, variables, room: room.signals }, options))),
    readShowing(runs, request),
  ]);
  const samples = [
    ...runs.map(({ events }, i) => ({
      signals: recordings[i]!,
      events: pack(Object.entries(events.tracks), room.events),
    })),
    ...references.map((tracks) => ({ signals: pack([...tracks], room.signals) })),
  ];
  // The page may be passed on, so it names the run and not where that lies.
  const reports = showing.reports.map((report) => ({ ...report, folder: basename(resolve(report.folder)) }));
  const content: PageContent = { ...showing, reports, samples, limit: limitText(samples) };
  const asset = (name: string): string => readFileSync(join(assetFolder, name), 'utf8');
  const title = showing.sources.slice(0, runs.length).join(' and ');
  replaceFile(file, htmlPage(title, content, asset('report.js'), asset('report.css')));
  return showing.reports;
}

/** Reads a past run. `reports` has its report and that of the run beside it, unless the summary is all that is needed. */
export async function report(
  run: string,
  request: ReportRequest,
  depth: ReportDepth,
): Promise<{ summary: Summary; reports: Report[] }> {
  const { html, beside, reference, signal } = request;
  if (html !== undefined) {
    const reports = await writePage(html, await findRuns(run, beside), request);
    return { summary: reports[0]!.summary, reports };
  }
  if ((beside ?? reference) !== undefined) throw new BadInput(`--${beside ? 'beside' : 'reference'} needs --html.`);
  const folder = findRun(run);
  const summary = await readSummary(folder);
  return { summary, reports: depth === 'summary' ? [] : [await readReport(folder, { summary, signal })] };
}

/** Opens past runs for a panel, which then asks `frames` for what it draws. */
export async function openRuns(run: string, request: Omit<ReportRequest, 'html'>): Promise<Scope> {
  const runs = await findRuns(run, request.beside);
  const { showing, references } = await readShowing(runs, request);
  const sources = runs.map(({ file, variables, events: { tracks } }): Source => {
    const recorded = new RecordedTracks(file, variables);
    return {
      signals: (names) => recorded.signals(names),
      get span() {
        return spanOver([recorded.span, spanOf(tracks.end.points.times)]);
      },
      events: tracks,
    };
  });
  return {
    showing: () => Promise.resolve(showing),
    frames: new Frames([...sources, ...references.map((tracks) => sourceOf(tracks))], showing.signals),
  };
}
