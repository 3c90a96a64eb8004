/** How much a solve writes to stderr. Each level includes those before it. */
export const LogLevel = Object.freeze({ Error: 0, Warn: 1, Info: 2, Debug: 3, Trace: 4 } as const);
export type LogLevel = (typeof LogLevel)[keyof typeof LogLevel];
