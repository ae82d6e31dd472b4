import type { SourceSpec } from '../../lib/spec/source';
import type { ColumnSpec } from '../../lib/spec/types';
import { stringLiteral } from '../../lib/sql/quote';
import { datasetOf, typedValues, useIntake } from '../intake/support';

export type Cases = readonly (readonly [text: string, value: unknown])[];

export function useCasts() {
  const { withSession } = useIntake();
  const cast = (column: string | ColumnSpec, texts: readonly string[], source?: SourceSpec, timeZone?: string) =>
    withSession(async (session) => {
      const list = `[${texts.map(stringLiteral).join(', ')}]::VARCHAR[]`;
      await session.execute(`CREATE TABLE bronze AS
        SELECT *, NULL AS _malformed FROM unnest(${list}) WITH ORDINALITY AS texts(v, _source_row)`);
      return (await typedValues(session, datasetOf({ v: column }, source, timeZone))).flat();
    });
  const expectCasts = async (column: string | ColumnSpec, cases: Cases, source?: SourceSpec, timeZone?: string) => {
    const texts = cases.map(([text]) => text);
    const values = await cast(column, texts, source, timeZone);
    expect(texts.map((text, place) => [text, values[place]])).toEqual(cases);
  };
  return { cast, expectCasts };
}
