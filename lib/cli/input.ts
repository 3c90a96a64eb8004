/** The path to open for a file argument, of which `-` is standard input. */
export function inputPath(argument: string): string {
  return argument === '-' ? '/dev/stdin' : argument;
}
