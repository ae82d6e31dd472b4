interface Cause {
  /** Of a function, beside its stack trace. */
  readonly errorMessage?: string;
  /** These are of a Glue job's run, beside all its settings. */
  readonly JobName?: string;
  readonly Id?: string;
  readonly JobRunState?: string;
  readonly ErrorMessage?: string;
}

/** The cause of a failed task. That of a function or a Glue job comes as JSON, and Lambda's own as text. */
export function causeInWords(cause: string): string {
  try {
    const { errorMessage = cause, JobName, Id, JobRunState, ErrorMessage = '' } = JSON.parse(cause) as Cause;
    if (JobRunState === undefined) return errorMessage;
    return `The run ${Id} of the Glue job ${JobName} ended as ${JobRunState}. ${ErrorMessage}`.trim();
  } catch {
    return cause;
  }
}
