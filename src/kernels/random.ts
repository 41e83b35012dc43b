/** Each use of random numbers has its own stream, so that adding one never shifts another. */
export const Stream = { velocities: 1 } as const;
