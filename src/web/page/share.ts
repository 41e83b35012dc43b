const PREFIX = "#job=";

/** The job rides in the fragment, which browsers do not send to the server. */
export function linkTo(job: string): string {
  return `${location.href.split("#")[0]}${PREFIX}${encodeURIComponent(job.toWellFormed())}`;
}

/** Undefined if the address holds no job. Throws if the link was cut in the middle of a character. */
export function sharedJob(): string | undefined {
  return location.hash.startsWith(PREFIX) ? decodeURIComponent(location.hash.slice(PREFIX.length)) : undefined;
}
