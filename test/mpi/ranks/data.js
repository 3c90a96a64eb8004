/** Communicators, layouts and files. */
const fs = require('node:fs');
const fc = require('fast-check');
const { readFromBinaryFile, saveToBinaryFile } = require('eigenkit/chase');
const { readMatrix, writeMatrix } = require('eigenkit/io');
const { DTYPES, general, randomGeneral } = require('../../support/matrices');

const layoutsOf = (t) => [
  [{ block: 4 }, t.BlockCyclicMatrix],
  [{ block: [1, 50], leadingDimension: 40 }, t.BlockCyclicMatrix],
  [{}, t.BlockBlockMatrix],
  [{}, t.RedundantMatrix],
  [{}, t.MultiVector],
  [{ kind: 'row', block: 3 }, t.MultiVector],
];

module.exports = [
  [
    'communicators gather, sum, split and are freed',
    async ({ world, ProcessGrid, BlockBlockMatrix, whole }) => {
      const ranks = Array.from({ length: world.size }, (_, rank) => rank);
      expect(world.allGather({ rank: world.rank })).toEqual(ranks.map((rank) => ({ rank })));
      expect(world.broadcast(`${world.rank}`, world.size - 1)).toBe(`${world.size - 1}`);
      expect([...world.sum(Float64Array.of(1, world.rank))]).toEqual([
        world.size,
        (world.size * (world.size - 1)) / 2,
      ]);
      const half = world.split(world.rank % 2, world.size - world.rank);
      expect(half.allGather(world.rank)).toEqual(
        ranks.filter((rank) => rank % 2 === world.rank % 2).reverse(),
      );
      const a = new BlockBlockMatrix(new ProcessGrid({ communicator: half }), { rows: 3, cols: 1 });
      expect([...whole(a.fill((i) => i + (world.rank % 2))).data]).toEqual(
        [0, 1, 2].map((i) => i + (world.rank % 2)),
      );
      half.free();
      expect(() => half.barrier()).toThrow(/freed/);
    },
  ],
  [
    'indices and descriptors are those of ScaLAPACK',
    async ({ grid, world, BlockCyclicMatrix, BlockBlockMatrix }) => {
      const a = new BlockCyclicMatrix(grid, { rows: 23, cols: 9, block: [4, 2] });
      const rows = Array.from({ length: 23 }, (_, g) => g).filter(
        (g) => (g >> 2) % grid.rows === grid.row,
      );
      expect(Array.from({ length: a.localRows }, (_, i) => a.globalRow(i))).toEqual(rows);
      expect(rows.map((g) => a.localRow(g))).toEqual(
        rows.map((g) => Math.floor(g / (4 * grid.rows)) * 4 + (g % 4)),
      );
      expect(a.localHalf).toBe(rows.filter((g) => g < 11).length);
      expect([...a.descriptor]).toEqual([1, grid.context, 23, 9, 4, 2, 0, 0, rows.length]);
      expect(world.sum(a.localRows * a.localCols)).toBe(23 * 9);
      expect(a.ownerOf(22, 8) === world.rank).toBe(
        a.localRow(22) !== undefined && a.localCol(8) !== undefined,
      );
      const b = new BlockBlockMatrix(grid, { rows: 4, cols: 1 });
      expect(b.localRows).toBe([[4], [2, 2], [2, 2, 0]][grid.rows - 1][grid.row]);
      const data = new Float32Array(a.data.length);
      expect(
        new BlockCyclicMatrix(grid, { rows: 23, cols: 9, block: [4, 2], data }).fill(() => 7).data,
      ).toBe(data);
      expect(data.every((entry) => entry === 7)).toBe(true);
    },
  ],
  [
    'any layout becomes any other',
    async (t) => {
      for (const [at, from] of layoutsOf(t).entries()) {
        const m = randomGeneral(17, 5, DTYPES[at % 4]);
        for (const to of layoutsOf(t)) {
          const target = await t
            .spread(m, ...from)
            .redistribute(t.spread(randomGeneral(17, 5, m.dtype, 9), ...to));
          expect(target.data).toEqual(t.spread(m, ...to).data);
        }
      }
    },
  ],
  [
    'any rectangle goes to any place of another grid',
    async (t) => {
      const other = new t.ProcessGrid({ rows: t.grid.cols, order: 'column-major' });
      const sizes = fc.array(fc.integer({ min: 0, max: 9 }), { minLength: 10, maxLength: 10 });
      for (const [height, width, top, left, down, right, ...blocks] of fc.sample(sizes, {
        seed: 7,
        numRuns: 25,
      })) {
        const block = (at) => [blocks[at] + 1, blocks[at + 1] + 1];
        const source = new t.BlockCyclicMatrix(t.grid, {
          rows: 18,
          cols: 19,
          block: block(0),
        }).fill((i, j) => 100 * i + j);
        const target = new t.BlockCyclicMatrix(other, { rows: 20, cols: 18, block: block(2) }).fill(
          () => -1,
        );
        source.redistributeSync(target, {
          rows: [top, top + height],
          cols: [left, left + width],
          at: [down, right],
        });
        const isInside = (i, j) => i >= 0 && i < height && j >= 0 && j < width;
        const wanted = general(20, 18, 'float64', (i, j) =>
          isInside(i - down, j - right) ? 100 * (i - down + top) + j - right + left : -1,
        );
        expect(t.rowMajor(t.whole(target))).toEqual(wanted);
      }
    },
  ],
  [
    'a matrix of many messages arrives whole',
    async ({ grid, world, BlockCyclicMatrix, BlockBlockMatrix }) => {
      const [shape, entry] = [{ rows: 1500, cols: 1100 }, (i, j) => i + 1500 * j];
      const moved = await new BlockCyclicMatrix(grid, shape)
        .fill(entry)
        .redistribute(new BlockBlockMatrix(grid, shape));
      const { data } = new BlockBlockMatrix(grid, shape).fill(entry);
      expect(world.sum(moved.data.filter((value, at) => value !== data[at]).length)).toBe(0);
    },
  ],
  [
    'multivectors are cloned and swapped',
    async ({ grid, MultiVector, whole }) => {
      const v = new MultiVector(grid, { rows: 2, cols: 2 }).fill((i, j) => i + 2 * j);
      const w = v.clone();
      w.swapColumns(0, 1);
      v.swap(w);
      expect([...whole(v).data, ...whole(w).data]).toEqual([2, 3, 0, 1, 0, 1, 2, 3]);
    },
  ],
  [
    'files do not depend on the layout, and are those of one process',
    async (t) => {
      for (const [at, layout] of layoutsOf(t).entries()) {
        const m = randomGeneral(at === 2 ? 2 : 13, 7, DTYPES[at % 4]);
        const [raw, npy] = [t.pathOf('a.bin'), t.pathOf('a.NPY')];
        const written = t.spread(m, ...layout);
        await Promise.all([written.write(raw), written.write(npy)]);
        expect(
          t.rowMajor(await readFromBinaryFile(raw, { rows: m.rows, cols: 7, dtype: m.dtype })),
        ).toEqual(m);
        expect(t.rowMajor(await readMatrix(npy))).toEqual(m);
        expect(fs.statSync(raw).size).toBe(m.data.byteLength);
        t.world.barrier();
        if (t.isLast) await Promise.all([saveToBinaryFile(raw, m), writeMatrix(npy, m)]);
        t.world.barrier();
        for (const path of [raw, npy]) {
          const a = new layout[1](t.grid, { ...(await t.readNpyShape(npy)), ...layout[0] });
          expect((await a.read(path)).data).toEqual(t.spread(m, ...layout).data);
        }
      }
    },
  ],
  [
    'a colon is part of the name of a file',
    async (t) => {
      const m = randomGeneral(9, 7);
      fs.mkdirSync(t.pathOf('nfs:runs'), { recursive: true });
      for (const path of ['12:30.npy', 'nfs:runs/a.npy'].map((name) => t.pathOf(name))) {
        await t.spread(m, { block: 2 }).write(path);
        expect(t.rowMajor(await readMatrix(path))).toEqual(m);
        const a = await t.spread(randomGeneral(9, 7, 'float64', 9), { block: 3 }).read(path);
        expect(t.rowMajor(t.whole(a))).toEqual(m);
      }
    },
  ],
  [
    'a big-endian .npy is read, whatever its name',
    async (t) => {
      const m = randomGeneral(5, 4, 'complex64');
      if (t.isLast) {
        await writeMatrix(t.pathOf('little.npy'), m);
        const bytes = fs.readFileSync(t.pathOf('little.npy'));
        bytes[bytes.indexOf('<c8')] = '>'.charCodeAt(0);
        bytes.subarray(-m.data.byteLength).swap32();
        fs.writeFileSync(t.pathOf('big.dat'), bytes);
      }
      t.world.barrier();
      const a = await t
        .spread(randomGeneral(5, 4, 'complex64', 9), { block: 2 })
        .read(t.pathOf('big.dat'));
      expect(t.rowMajor(t.whole(a))).toEqual(m);
    },
  ],
  [
    'a wrong file is refused, and nothing is lost',
    async ({ grid, world, isLast, BlockBlockMatrix, expectShared, pathOf }) => {
      const a = new BlockBlockMatrix(grid, { rows: 6, cols: 6 }).fill(() => 1);
      const b = new BlockBlockMatrix(grid, { rows: 4, cols: 4 }).fill(() => 2);
      const before = b.data.slice();
      for (const name of ['six.bin', 'six.npy', 'cut.npy']) await a.write(pathOf(name));
      if (isLast) fs.truncateSync(pathOf('cut.npy'), 300);
      world.barrier();
      await expectShared(
        () => b.read(pathOf('six.bin')),
        'INVALID_FILE',
        /would fit .*6 × 6 float64/,
      );
      await expectShared(() => b.read(pathOf('six.npy')), 'INVALID_FILE', /holds 6 × 6 float64/);
      await expectShared(() => a.read(pathOf('cut.npy')), 'INVALID_FILE', /cut short/);
      await expectShared(() => a.read(pathOf('none')), 'FILE_ACCESS', /no such file/);
      await expectShared(() => a.write(pathOf('none/a.bin')), 'FILE_ACCESS', /no such file/);
      await expectShared(() => a.write(pathOf('a.csv')), 'INVALID_ARGUMENT', /raw or as .npy/);
      await b.write(pathOf('long.npy'));
      if (world.rank === 0) {
        fs.appendFileSync(pathOf('long.npy'), Buffer.alloc(8));
        fs.writeFileSync(pathOf('text.bin'), '1.5 2.5\n'.repeat(100));
      }
      world.barrier();
      await expectShared(() => b.read(pathOf('long.npy')), 'INVALID_FILE', /more data follows/);
      await expectShared(
        () => b.read(pathOf('text.bin'), { ignoreSurplus: true }),
        'INVALID_FILE',
        /is text/,
      );
      expect(b.data).toEqual(before);
      expect((await b.read(pathOf('six.bin'), { ignoreSurplus: true })).data).not.toContain(2);
      expect(fs.readdirSync(pathOf('')).filter((name) => name.startsWith('.'))).toEqual([]);
    },
  ],
];
