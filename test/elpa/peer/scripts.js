/** The beginnings that scripts share. */

/** The newest version that both libraries take. */
const INIT = 'init 20221109';

/** @type {(keys: Record<string, number | undefined>) => string[]} */
const setAll = (keys) =>
  Object.entries(keys).flatMap(([key, value]) =>
    value === undefined ? [] : `set ${key} ${value}`,
  );

/**
 * A new handle with the whole structure of a one-process problem, and `setup`.
 * @param {{ na: number } & Record<string, number | undefined>} keys `undefined` leaves one out.
 * @returns {string[]}
 */
function ready({ na, ...keys }, dtype = 'float64') {
  const sizes = { na, nev: na, nblk: 8, local_nrows: na, local_ncols: na };
  const grid = { process_row: 0, process_col: 0 };
  return [
    INIT,
    `allocate ${dtype}`,
    ...setAll({ ...sizes, ...grid, ...keys }),
    'joinGrid',
    'setup',
  ];
}

module.exports = { INIT, ready, setAll };
