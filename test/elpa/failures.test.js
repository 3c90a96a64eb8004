const { expectEigenpairs } = require('../support/ratios');
const { expectStatus, filled, hermitian, positiveDefinite, ready } = require('./support');

const of = (...numbers) => Float64Array.from(numbers);
const zeros = (length) => new Float64Array(length);
const good = () => of(2, 1, 1, 2);
const indefinite = () => of(1, 2, 2, 1);
const shared = zeros(8);

describe.each(['', 'Sync'])('routines%s', (suffix) => {
  test.each([
    ['eigenvalues', [[2, 1, 1, 2], zeros(2)], -1, /a must be a Float64Array.*got \[2, 1, 1, 2\]/],
    ['eigenvalues', [good(), new Float32Array(2)], -1, /ev must be a Float64Array/],
    ['eigenvalues', [zeros(3), zeros(2)], -1, /a must hold at least 4 numbers/],
    ['eigenvalues', [good(), zeros(1)], -1, /ev must hold at least 2/],
    ['eigenvalues', [good(), zeros(2), { threads: 1 }], -1, /no option "threads"/],
    ['eigenvalues', [of(1, 2, 0, 1), zeros(2)], -13, /not symmetric.*fill both triangles$/],
    ['eigenvectors', [good(), zeros(2)], -1, /q must be a Float64Array/],
    ['eigenvectors', [of(1, NaN, NaN, 1), of(7, 7), zeros(4)], -13, /finite/],
    ['eigenvectors', [shared, zeros(2), shared.subarray(3)], -1, /a and q overlap/],
    ['eigenvectors', [good(), shared, shared], -1, /ev and q overlap/],
    [
      'generalizedEigenvectors',
      [good(), indefinite(), zeros(2), zeros(4), false],
      -1,
      /b is not positive/,
    ],
    ['generalizedEigenvalues', [good(), good(), zeros(2)], -1, /isAlreadyDecomposed/],
    ['skewEigenvalues', [good(), zeros(2)], -13, /skew/],
    ['skewEigenvectors', [of(0, 1, -1, 0), zeros(2), zeros(4)], -1, /q must hold at least 8/],
    ['cholesky', [indefinite()], -1, /a is not positive definite/],
    ['invertTriangular', [of(1, 5, 1, 0)], -1, /singular/],
    ['solveTridiagonal', [of(1, Infinity), of(1, 0), zeros(4)], -1, /finite/],
    ['hermitianMultiply', ['upper', 'F', 2, good(), good(), 2, 2, zeros(4), 2, 2], -1, /uploA/],
    ['hermitianMultiply', ['F', 'F', 2, good(), good(), 1, 2, zeros(4), 2, 2], -1, /nrowsB/],
    ['hermitianMultiply', ['F', 'F', 2, good(), good(), 2, 2, zeros(4), 2, 1], -1, /ncolsC/],
    ['hermitianMultiply', ['F', 'F', 2, good(), shared, 2, 2, shared, 2, 2], -1, /b and c overlap/],
  ])(
    '%s fails, loses nothing and frees the handle (%#)',
    async (routine, args, status, message) => {
      const elpa = ready({ na: 2 });
      const contents = () => args.map((arg) => (arg.length ? [...arg] : arg));
      const before = contents();
      await expectStatus(() => elpa[routine + suffix](...args), status, message);
      expect(contents()).toEqual(before);
      expect(() => elpa.choleskySync(good())).not.toThrow();
    },
  );

  test.each(['skewEigenvalues', 'solveTridiagonal'])('%s needs a real handle', (routine) =>
    expectStatus(
      () => ready({ na: 1 }, 'complex128')[routine + suffix](zeros(2), zeros(2)),
      -1,
      /this one is complex128/,
    ),
  );

  test('an abort from onProgress leaves b as it was', async () => {
    const [na, controller] = [200, new AbortController()];
    const b = positiveDefinite(na);
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    const call = () =>
      ready({ na })[`generalizedEigenvalues${suffix}`](
        hermitian(na).data,
        b.data,
        zeros(na),
        false,
        options,
      );
    await expectStatus(call, -13, /stopped/, 'ABORTED');
    expect(Buffer.from(b.data.buffer).equals(Buffer.from(positiveDefinite(na).data.buffer))).toBe(
      true,
    );
  });
});

test('arrays may lie side by side in one buffer, and inputs may coincide', () => {
  const elpa = ready({ na: 2 });
  const buffer = of(...good(), ...zeros(6));
  elpa.eigenvectorsSync(buffer, buffer.subarray(4), buffer.subarray(6));
  expect(Array.from(buffer.subarray(4, 6), Math.round)).toEqual([1, 3]);
  const c = zeros(4);
  elpa.hermitianMultiplySync('F', 'F', 2, buffer, buffer, 2, 2, c, 2, 2);
  expect([...c]).toEqual([5, 4, 4, 5]);
});

test('a busy handle refuses other work, while another handle goes ahead', async () => {
  const na = 60;
  const jobs = [1, 2].map((seed) => ({
    elpa: ready({ na }),
    a: hermitian(na, 'float64', seed),
    values: zeros(na),
    vectors: filled(na, na, 'float64'),
  }));
  const running = jobs.map(({ elpa, a, values, vectors }) =>
    elpa.eigenvectors(a.data, values, vectors.data),
  );
  const [{ elpa, a }] = jobs;
  const others = [
    () => elpa.eigenvalues(a.data, zeros(na)),
    () => elpa.eigenvaluesSync(a.data, zeros(na)),
    () => elpa.set('qr', 0),
    () => elpa.deallocate(),
  ];
  expect(elpa.get('na')).toBe(na);
  await Promise.all([...running, ...others.map((call) => expectStatus(call, -1, /still running/))]);
  for (const job of jobs) expectEigenpairs(job.a, job);
});

test('an array that is transferred during a call is an error, and the others are not written', async () => {
  const [ev, q] = [zeros(2), zeros(4)];
  const running = ready({ na: 2 }).eigenvectors(good(), ev, q);
  structuredClone(q.buffer, { transfer: [q.buffer] });
  await expectStatus(() => running, -1, /buffer of q was transferred/);
  expect([...ev]).toEqual([0, 0]);
});

test('what onProgress throws comes through as it is', async () => {
  const thrown = new RangeError('enough');
  const onProgress = () => {
    throw thrown;
  };
  await expect(ready({ na: 2 }).cholesky(good(), { onProgress })).rejects.toBe(thrown);
});
