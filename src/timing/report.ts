import type { Summary } from './summary';

export interface Series {
  name: string;
  /** Model times, ascending. */
  times: number[];
  values: number[];
}

/** What the report panel is given to draw. */
export interface Report {
  title: string;
  folder: string;
  summary: Summary;
  /** In milliseconds. */
  delays: Series[];
  signals: Series[];
  /** How many further variables are only in `data.csv`. */
  omitted: number;
}
