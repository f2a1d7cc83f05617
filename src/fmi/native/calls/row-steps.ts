import type { NativeCall } from '../../../base/native-call';
import { kernel } from '../../../base/native/kernel';
import { NativeRows } from '../../../base/native/native-rows';
import { Struct } from '../../../base/native/struct';
import type { RowBlock } from '../../../base/row-block';
import type { Doubles, RowCourse, RowSteps } from '../../calls';
import type { StepCall } from '../threads/step-call';

/** What FMI 3's `doStep` says besides its status. The older versions leave it as it is. */
export class StepReport {
  /** The first three are the FMU's: it asks for an event, it asks for the end, it has returned early. */
  readonly flags = new Uint8Array(8);
  readonly reached = Float64Array.of(NaN);
}

/** `Outcome` of row-steps.c. */
const outcomes = ['break', 'unusual step', 'failed read'] as const;

const stepRows = kernel?.func('int step_rows(void *)') as (steps: bigint) => number;

const fieldsOf = ({ address, context }: NativeCall): bigint[] => [address, context];

/** Undefined if the kernel cannot make these calls. */
export function rowSteps(
  doStep: StepCall,
  doubles: Doubles | undefined,
  block: RowBlock,
  calm: Int32Array,
  { flags, reached } = new StepReport(),
): RowSteps | undefined {
  const [step, read] = [doStep.native, doubles?.get.native];
  if (!doubles || !step || !read) return undefined;
  const rows = new NativeRows(block, doubles);
  const struct = new Struct({
    time: 0,
    fixedStep: 0,
    until: 0,
    step: 0,
    status: 0,
    doStep: fieldsOf(step),
    read: fieldsOf(read),
    flags,
    reached,
    rows: rows.address,
    calm,
  });
  return (course: RowCourse) => {
    const { doubles: fields, at } = struct;
    fields[at.time] = course.time;
    fields[at.fixedStep] = course.fixedStep ?? 0;
    fields[at.until] = course.until;
    rows.handOver();
    const outcome = outcomes[stepRows(struct.address)];
    rows.takeBack();
    course.time = fields[at.time]!;
    if (outcome === 'failed read') read.judge(fields[at.status]!);
    if (outcome === 'unusual step') doStep.noteMade(course.time, fields[at.step]!, fields[at.status]!);
    return outcome === 'break' ? 'break' : 'unusual';
  };
}
