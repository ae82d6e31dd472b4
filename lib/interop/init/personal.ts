import type { ColumnProfile } from '../profile';
import { isIdentifier, isPeople, joined, naming } from './vocabulary';

/** It says something of a personal column without holding its values, as `email_verified` does. */
const isAbout = naming('type status verified count flag opt optin consent sent opened domain provider model');

const KINDS: readonly (readonly [string, (name: string) => boolean])[] = [
  ['an e-mail address', naming('email courriel correo')],
  ['a phone number', naming('phone telephone telefon telefono telefone tel mobile cellphone fax msisdn')],
  [
    'a date of birth',
    (name) => naming('birth birthday birthdate geburtsdatum born')(name) || /dob$/.test(joined(name)),
  ],
  [
    'an official or financial id',
    naming(`ssn socialsecurity nationalid personalid passport taxid nino cpf aadhaar iban cardnumber cardno creditcard
      ccnumber cvv bankaccount licensenumber licencenumber driverslicense`),
  ],
  ['a secret', naming('password passwd pwd secret apikey token')],
  ['pay', naming('salary wage')],
  ['an IP address', naming('ip ipaddress')],
  ['an address', (name) => naming('address addr street strasse adresse')(name) && !isPlace(name)],
  [
    "a person's name",
    naming(`firstname lastname middlename surname givenname familyname fullname forename maidenname fname lname vorname
      nachname contactname customername clientname patientname employeename beneficiaryname membername studentname
      username holdername recipientname apellido prenom cognome sobrenome achternaam`),
  ],
];

const isPlace = naming('city state country region territory county province zip postal');

const SHAPES: readonly (readonly [string, RegExp])[] = [
  ['an e-mail address', /[\w.+-]@[\w-]+\.\w/],
  ['a social security number', /^\d{3}-\d\d-\d{4}$/],
  ['a phone number', /^(\+\d[\d ()-]{8,}|\(\d{3}\) ?\d{3}-\d{4}|\d{3}-\d{3}-\d{4})$/],
  ['an IBAN', /^[A-Z]{2}\d\d ?([A-Z\d]{4} ?){3,7}[A-Z\d]{0,3}$/],
  ['a card number', /^\d{4}([ -]\d{4}){3}$/],
];

/** Why the column probably holds personal data, if it does. */
export function whyPersonal(
  dataset: string,
  { name, type, commonest }: Pick<ColumnProfile, 'name' | 'type' | 'commonest'>,
): string | undefined {
  if (type === 'boolean') return undefined;
  const isSurrogate = isIdentifier(name) && type !== 'string' && /(address|email|phone|contact)id$/.test(joined(name));
  const isEvent = type === 'date' || type === 'timestamp';
  const byName = KINDS.find(([kind, test]) => test(name) && isEvent === (isEvent && kind === 'a date of birth'))?.[0];
  if (byName !== undefined && !isSurrogate && !isAbout(name)) return `Its name suggests ${byName}.`;
  if (/^(name|nombre|nom|nome|naam)$/.test(joined(name)) && isPeople(dataset))
    return "Its name suggests a person's name.";
  const [byValue] =
    SHAPES.find(([, shape]) => 2 * commonest.filter(({ value }) => shape.test(value)).length > commonest.length) ?? [];
  return byValue === undefined ? undefined : `Its values look like ${byValue}.`;
}
