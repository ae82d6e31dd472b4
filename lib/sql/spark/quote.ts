/** A name as a Spark identifier. */
export function sparkName(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

/** Text as a Spark string with no double quote or line break. Spark substitutes `${...}` even inside a string. */
export function sparkString(text: string): string {
  const coded = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `'${text.replace(/['\\]/g, '\\$&').replace(/["\p{Cc}\u2028\u2029]|\$(?=\{)/gu, coded)}'`;
}

/** The temporary view for a relation of the plan. Such a view cannot be in a schema. */
export function viewName(relation: string): string {
  return relation.includes('.') ? `__${relation.replace('.', '__')}` : relation;
}
