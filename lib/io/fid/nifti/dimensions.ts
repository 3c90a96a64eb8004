/** The keys that describe dimensions 5 to 7, in the form that today's validator asks for. */
import { joinMembers, type Members, splitMembers, toJson } from './json';

/** What the standard takes the dimensions for when a file does not tag them. */
const DEFAULT_TAGS = ['DIM_COIL', 'DIM_DYN', 'DIM_INDIRECT_0'];

/** The optional keys of NIfTI-MRS 0.11. */
const STANDARD_KEYS = new Set(
  `AcquisitionStartTime ConversionMethod ConversionTime DeviceSerialNumber EchoTime EditCondition
  EditPulse ExcitationFlipAngle InstitutionAddress InstitutionName InversionTime kSpace Manufacturer
  ManufacturersModelName MixingTime OriginalFile PatientDoB PatientID PatientName PatientPosition
  PatientSex PatientWeight ProcessingApplied ProtocolName RepetitionTime RxCoil RxOffset
  SequenceName SequenceTriggered SoftwareVersions SpecFreqChemShift SpectralWidth TxCoil TxOffset
  VOI WaterSuppressed WaterSuppressionType`.split(/\s+/),
);

/** Early files list the values of a user's key bare, and the reference library no longer opens them. */
function describeUserKeys(members: Members, name: string): void {
  const keys = splitMembers(members.get(name) ?? '');
  if (keys === undefined) return;
  for (const [key, value] of keys) {
    const inner = splitMembers(value);
    if (STANDARD_KEYS.has(key) || (inner?.has('Value') && inner.has('Description'))) continue;
    const described = inner?.has('Value') ? inner : new Map([['Value', value]]);
    keys.set(key, joinMembers(described.set('Description', toJson(''))));
    members.set(name, joinMembers(keys));
  }
}

/** `wasMrs` says whether the standard's defaults held for the `count` dimensions beyond time. */
export function describeDimensions(members: Members, count: number, wasMrs: boolean): void {
  for (let extra = 0; extra < count; extra++) {
    const name = `dim_${5 + extra}`;
    const tag = wasMrs ? DEFAULT_TAGS[extra] : `DIM_USER_${extra}`;
    if (!members.has(name)) members.set(name, toJson(tag));
    describeUserKeys(members, `${name}_header`);
  }
}
