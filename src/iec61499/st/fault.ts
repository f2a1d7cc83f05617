/** Offsets in one piece of Structured Text. */
export interface Span {
  start: number;
  end: number;
}

/** An error in Structured Text. It ends the checking of one statement or declaration. */
export class Fault extends Error {
  constructor(
    message: string,
    readonly span?: Span,
  ) {
    super(message);
  }
}

/** Ends it in silence: the cause is reported elsewhere, or is a generic type that only an instance fixes. */
export class Undecided extends Error {}

/** Gives a fault that has no place yet this one. */
export function at<T>(span: Span, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof Fault && !error.span ? new Fault(error.message, span) : error;
  }
}
