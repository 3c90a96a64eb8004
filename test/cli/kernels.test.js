const { info } = require('eigenkit');
const elpa = require('eigenkit/elpa');
const { json, run } = require('./run');

test('kernels --json is the list of the library', async () => {
  expect(await json(['kernels'])).toEqual(elpa.elpaKernels());
});

test.each(['real', 'complex'])('the %s kernels are those that a handle takes', async (field) => {
  const { stdout, status } = await run(['kernels']);
  const prefix = `ELPA_2STAGE_${field.toUpperCase()}_`;
  const lines = stdout.split('\n').filter((line) => line.startsWith(prefix));
  const rows = lines.map((line) => line.split(/ +/));

  elpa.elpaInit(elpa.ELPA_API_VERSION);
  const handle = elpa.elpaAllocate();
  const numbers = Array.from({ length: 50 }, (_, i) => i);
  const taken = numbers.filter((value) => handle.canSet(`${field}_kernel`, value));
  expect(status).toBe(0);
  expect(rows.map(([name, value]) => [elpa[name], Number(value)])).toEqual(
    taken.map((value) => [value, value]),
  );
  expect(rows.filter((row) => row.at(-1) === '(default)').map((row) => row.slice(1, 3))).toEqual([
    [String(elpa[`${prefix}DEFAULT`]), info().kernel],
  ]);
});
