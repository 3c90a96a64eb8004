// A self-consistent field that tunes its eigensolver while it converges.
//
// Spinless particles fill the lowest levels of a harmonic trap in one dimension, and each feels a
// repulsion in proportion to their density n:  H[n] = −½ d²/dx² + ½ x² + g n(x).
import {
  ELPA_AUTOTUNE_DOMAIN_REAL,
  ELPA_AUTOTUNE_FAST,
  elpaAllocate,
  elpaInit,
  elpaUninit,
} from 'eigenkit/elpa';

const POINTS = 400;
const PARTICLES = 8;
const REPULSION = 2;
const MIXING = 0.5;
const TOLERANCE = 1e-10;
const MAX_ITERATIONS = 100;
const SPACING = 16 / POINTS;

/** Fills both triangles of `h`. The kinetic energy is that of a basis of sinc functions. */
function buildHamiltonian(h, density) {
  for (let j = 0; j < POINTS; j++) {
    for (let i = 0; i < POINTS; i++) {
      const kinetic = i === j ? Math.PI ** 2 / 6 : ((i - j) % 2 ? -1 : 1) / (i - j) ** 2;
      h[i + j * POINTS] = kinetic / SPACING ** 2;
    }
    const x = (j - (POINTS - 1) / 2) * SPACING;
    h[j + j * POINTS] += x ** 2 / 2 + REPULSION * density[j];
  }
}

/** Moves `density` towards that of the orbitals, and returns how far apart the two were. */
function mix(density, orbitals) {
  let distance = 0;
  for (let i = 0; i < POINTS; i++) {
    let fresh = 0;
    for (let k = 0; k < PARTICLES; k++) fresh += orbitals[i + k * POINTS] ** 2 / SPACING;
    distance = Math.max(distance, Math.abs(fresh - density[i]));
    density[i] += MIXING * (fresh - density[i]);
  }
  return distance;
}

elpaInit(20171201);
const elpa = elpaAllocate('float64');
elpa.set('na', POINTS);
elpa.set('nev', PARTICLES);
elpa.set('timings', 1);
elpa.setup();
const search = elpa.autotuneSetup(ELPA_AUTOTUNE_FAST, ELPA_AUTOTUNE_DOMAIN_REAL);

const h = new Float64Array(POINTS * POINTS);
const levels = new Float64Array(POINTS);
const orbitals = new Float64Array(POINTS * PARTICLES);
const density = new Float64Array(POINTS);

let distance = Infinity;
for (let iteration = 1; distance > TOLERANCE; iteration++) {
  if (iteration > MAX_ITERATIONS) throw new Error('the density did not converge');
  // Every setting gives a valid solution, so the solves that the search times are not wasted.
  const isTuning = elpa.autotuneStep(search);
  buildHamiltonian(h, density);
  await elpa.eigenvectors(h, levels, orbitals);
  distance = mix(density, orbitals);
  console.log(
    `${String(iteration).padStart(3)}  ${distance.toExponential(2)}${isTuning ? '  tuning' : ''}`,
  );
}

const particles = density.reduce((sum, n) => sum + n * SPACING, 0);
console.log(
  `converged: ${particles.toFixed(6)} particles, highest level ${levels[PARTICLES - 1].toFixed(6)}`,
);
elpa.autotunePrintBest(search);
elpa.printTimes();

search.deallocate();
elpa.deallocate();
elpaUninit();
