import { idOf } from '../../common/identity';
import type { Catalog, SparkQuery } from '../../sql/spark';
import { viewName } from '../../sql/spark/quote';
import type { FileSource, Statement, View } from './protocol';

type Definition =
  SparkQuery | { readonly source: FileSource; readonly columns: readonly string[]; readonly bytes: number };

/** What the names of a session stand for. */
export class Relations {
  private readonly definitions = new Map<string, Definition>();

  get catalog(): Catalog {
    return this.definitions;
  }

  define(name: string, definition: Definition): void {
    this.definitions.set(name.toLowerCase(), definition);
  }

  /** The query with all that it reads, as things are defined now. */
  statementOf({ sql, reads }: SparkQuery): Statement {
    const views = new Map<string, View>();
    let bytes = 0;
    const idFor = (relation: string): string => {
      const [known, definition] = [views.get(relation), this.definitions.get(relation)];
      if (known || !definition) return known?.id ?? '';
      const body = 'source' in definition ? definition.source : { sql: definition.sql };
      const id = idOf(body, 'source' in definition ? [] : definition.reads.map(idFor));
      if ('source' in definition) bytes += definition.bytes;
      views.set(relation, { name: viewName(relation), id, ...body });
      return id;
    };
    reads.forEach(idFor);
    return { views: [...views.values()], sql, bytes };
  }
}
