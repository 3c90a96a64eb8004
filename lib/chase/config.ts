import { invalidOption } from '../dense/spectrum';
import { DTYPES } from '../dtype';
import { describe } from '../errors';
import { checkOptions, integerFrom, oneOf, type Rule } from '../options';
import type { DType } from '../types';
import { defaultFields, FIELD_RULES } from './fields';
import type { LogLevel } from './log-level';
import type { ChaseFields } from './types';

/** Unlike `checkOptions`, this refuses `undefined`. */
export function checkValue(name: string, value: unknown, rule: Rule): void {
  const wanted = rule(value);
  if (wanted !== undefined)
    throw invalidOption(`${name} must be ${wanted}; got ${describe(value)}`);
}

/**
 * The parameters of a solve, under ChASE's names; {@link ChaseFields} describes each. A setter
 * refuses a bad value with `INVALID_OPTION`, and acts from the next solve on.
 */
export class ChaseConfig {
  readonly #order: number;
  readonly #nev: number;
  readonly #nex: number;
  readonly #fields: ChaseFields;

  /** The precision of `dtype` chooses the defaults, which `fields` override. */
  constructor(
    order: number,
    nev: number,
    nex: number,
    dtype: DType = 'float64',
    fields?: Partial<ChaseFields>,
  ) {
    checkValue('N', order, integerFrom(1));
    checkValue('nev', nev, integerFrom(1, order));
    checkValue('nex', nex, integerFrom(0, order - nev));
    checkValue('dtype', dtype, oneOf(...DTYPES));
    this.#order = order;
    this.#nev = nev;
    this.#nex = nex;
    this.#fields = defaultFields(dtype, nev + nex);
    const given = checkOptions<Partial<ChaseFields>>('ChaseConfig', fields, FIELD_RULES);
    for (const [name, value] of Object.entries(given)) this.#set(name as keyof ChaseFields, value);
  }

  #set(name: keyof ChaseFields, value: number | boolean): void {
    checkValue(name, value, FIELD_RULES[name]);
    const width = this.#nev + this.#nex;
    if (name === 'numLanczos' && Number(value) > width) {
      throw invalidOption(`numLanczos must be at most nev + nex, which is ${width}; got ${value}`);
    }
    const isDegree = name === 'deg' || name === 'maxDeg';
    Object.assign(this.#fields, { [name]: isDegree ? 2 * Math.ceil(Number(value) / 2) : value });
  }

  /** A copy of every parameter, which the constructor of another `Chase` takes as options. */
  toJSON(): ChaseFields {
    return { ...this.#fields };
  }

  getN(): number {
    return this.#order;
  }
  getNev(): number {
    return this.#nev;
  }
  getNex(): number {
    return this.#nex;
  }

  getTol(): number {
    return this.#fields.tol;
  }
  setTol(tol: number): void {
    this.#set('tol', tol);
  }

  getMaxIter(): number {
    return this.#fields.maxIter;
  }
  setMaxIter(maxIter: number): void {
    this.#set('maxIter', maxIter);
  }

  useApprox(): boolean {
    return this.#fields.approx;
  }
  setApprox(approx: boolean): void {
    this.#set('approx', approx);
  }

  doOptimization(): boolean {
    return this.#fields.optimization;
  }
  setOpt(optimization: boolean): void {
    this.#set('optimization', optimization);
  }

  getDeg(): number {
    return this.#fields.deg;
  }
  /** An odd degree is rounded up. */
  setDeg(deg: number): void {
    this.#set('deg', deg);
  }

  getMaxDeg(): number {
    return this.#fields.maxDeg;
  }
  /** An odd degree is rounded up. */
  setMaxDeg(maxDeg: number): void {
    this.#set('maxDeg', maxDeg);
  }

  getDegExtra(): number {
    return this.#fields.degExtra;
  }
  setDegExtra(degExtra: number): void {
    this.#set('degExtra', degExtra);
  }

  getLanczosIter(): number {
    return this.#fields.lanczosIter;
  }
  setLanczosIter(lanczosIter: number): void {
    this.#set('lanczosIter', lanczosIter);
  }

  getNumLanczos(): number {
    return this.#fields.numLanczos;
  }
  setNumLanczos(numLanczos: number): void {
    this.#set('numLanczos', numLanczos);
  }

  doCholQR(): boolean {
    return this.#fields.cholqr;
  }
  /** `CHASE_DISABLE_CHOLQR` overrides this. */
  setCholQR(cholqr: boolean): void {
    this.#set('cholqr', cholqr);
  }

  doSymCheck(): boolean {
    return this.#fields.symCheck;
  }
  enableSymCheck(symCheck: boolean): void {
    this.#set('symCheck', symCheck);
  }

  getDecayingRate(): number {
    return this.#fields.decayingRate;
  }
  setDecayingRate(decayingRate: number): void {
    this.#set('decayingRate', decayingRate);
  }

  getUpperbScaleRate(): number {
    return this.#fields.upperbScaleRate;
  }
  setUpperbScaleRate(upperbScaleRate: number): void {
    this.#set('upperbScaleRate', upperbScaleRate);
  }

  useClusterAwareDegrees(): boolean {
    return this.#fields.clusterAwareDegrees;
  }
  setClusterAwareDegrees(clusterAwareDegrees: boolean): void {
    this.#set('clusterAwareDegrees', clusterAwareDegrees);
  }

  useMixedPrecision(): boolean {
    return this.#fields.mixedPrecision;
  }
  setMixedPrecision(mixedPrecision: boolean): void {
    this.#set('mixedPrecision', mixedPrecision);
  }

  getLogLevel(): LogLevel {
    return this.#fields.logLevel;
  }
  setVerbosity(logLevel: LogLevel): void {
    this.#set('logLevel', logLevel);
  }

  getLogRank(): number {
    return this.#fields.logRank;
  }
  setLogRank(logRank: number): void {
    this.#set('logRank', logRank);
  }
}
