/**
 * The examples of a page of the manual, and what each must print.
 *
 * A `js` block is a module, and every `npx eigenkit` line of an `sh` block a command. What follows
 * an arrow in a comment, `// →` or `# →`, must be printed. A command without one must print the
 * `text` block that follows it, down to the first empty line: times and kernels come after that.
 */
const { readFileSync } = require('node:fs');
const { join } = require('node:path');

const BLOCK = /^```(js|sh)\n(.*?)^```\n(?:\n```text\n(.*?)^(?:```)?$)?/gms;

const arrowsOf = (source) => source.match(/(?<=(?:\/\/|#) → ).*/g);

/** Each is `{ line, expected }` with a `module` or a `command`. */
function examplesOf(page) {
  const text = readFileSync(join(__dirname, '..', '..', page), 'utf8');
  return [...text.matchAll(BLOCK)].flatMap(({ 1: language, 2: source, 3: shown = '', index }) => {
    const line = text.slice(0, index).split('\n').length;
    if (language === 'js') return [{ line, module: source, expected: arrowsOf(source) ?? [] }];
    const table = shown.split('\n').filter((row) => row !== '' && row !== '...');
    const commands = source.match(/^npx eigenkit.*/gm) ?? [];
    return commands.map((command) => ({ line, command, expected: arrowsOf(command) ?? table }));
  });
}

/** Without what depends on the processor: the last digits of long numbers, and so the alignment. */
const portable = (text) =>
  text.replace(/\d+\.\d{11,}/g, (number) => Number(number).toPrecision(10)).replace(/\s+/g, ' ');

/** Expects something to be `expected`, and `output` to have all of it, in that order. */
function expectOutput(output, expected) {
  if (expected.length === 0) throw new Error('This example checks no output: give it an arrow.');
  let rest = portable(output);
  for (const text of expected.map((each) => portable(each).trim())) {
    expect(rest).toContain(text);
    rest = rest.slice(rest.indexOf(text) + text.length);
  }
}

module.exports = { examplesOf, expectOutput };
