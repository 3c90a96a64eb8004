/** The shared judges refuse a result that is empty, short, long or not a number. */
const { eighSync } = require('eigenkit');
const { randomHermitian } = require('./matrices');
const { expectEigenpairs, expectValues } = require('./ratios');

const a = randomHermitian(6);
const whole = eighSync(a);
const lowest = (count) => ({
  values: whole.values.slice(0, count),
  vectors: { ...whole.vectors, cols: count, data: whole.vectors.data.slice(0, 6 * count) },
});

test('the right number of right pairs passes', () => {
  expectEigenpairs(a, whole);
  expectEigenpairs(a, lowest(2), { count: 2 });
  expectValues(whole.values.slice(3, 5), whole.values, 'float64', { first: 3, count: 2 });
});

test.each([
  ['none', lowest(0), {}],
  ['five of six', lowest(5), {}],
  ['two of three', lowest(2), { count: 3 }],
  ['four for three', lowest(4), { count: 3 }],
  ['a NaN', { ...whole, values: whole.values.with(2, NaN) }, {}],
  ['an infinity', { ...whole, values: whole.values.with(5, Infinity) }, {}],
])('%s fails', (_, result, options) => {
  expect(() => expectEigenpairs(a, result, options)).toThrow();
  expect(() => expectValues(result.values, whole.values, 'float64', options)).toThrow();
});

test('no values do not pass for an empty reference', () => {
  expect(() => expectValues([], [], 'float64')).toThrow();
});
