import { jsonReply } from '../../../lib/emulator/calls';
import { parseDqdl } from '../../../lib/dqdl';
import { printRule } from '../../../lib/dqdl/print-tree';
import { type Interceptor } from './proxy';
import type { Stack } from './stack';

export interface GlueRun {
  readonly ClientToken: string;
  readonly RulesetNames: readonly [string];
  readonly DataSource: { readonly GlueTable: object };
  readonly Role: string;
  polls: number;
}

interface Ruleset {
  readonly Name: string;
  readonly Ruleset: string;
  readonly TargetTable: object;
}

/** Stands in for Glue Data Quality, which no emulator has. It reads no data: it answers as the test says. */
export class ScriptedGlue {
  readonly runs: GlueRun[] = [];
  /** The rules that fail, by their DQDL. */
  failing = /^$/;
  /** How a run ends, after it has been RUNNING once. */
  ending = 'SUCCEEDED';

  constructor(private readonly stack: Stack) {}

  readonly answer: Interceptor = async ({ service, action, body }, forward) => {
    if (service !== 'glue' || !action?.includes('DataQuality')) return forward();
    const input = JSON.parse(body);
    if (action === 'StartDataQualityRulesetEvaluationRun') return this.start(input);
    if (action === 'GetDataQualityRulesetEvaluationRun') return jsonReply(this.poll(input.RunId));
    return jsonReply({ RuleResults: this.verdicts(input.ResultId.split('/')[0]) });
  };

  private start(run: GlueRun): ReturnType<typeof jsonReply> {
    const target = this.ruleset(run.RulesetNames[0])?.TargetTable;
    const { DatabaseName, TableName } = run.DataSource.GlueTable as Record<string, string>;
    if (JSON.stringify(target) !== JSON.stringify({ DatabaseName, TableName })) {
      return jsonReply({ __type: 'EntityNotFoundException', Message: 'No such ruleset on that table.' }, 400);
    }
    const known = this.runs.findIndex(({ ClientToken }) => ClientToken === run.ClientToken);
    return jsonReply({ RunId: `dqrun-${known >= 0 ? known : this.runs.push({ ...run, polls: 0 }) - 1}` });
  }

  private poll(runId: string): object {
    const run = this.runs[Number(runId.replace('dqrun-', ''))];
    if (!run || run.polls++ === 0) return { Status: 'RUNNING' };
    if (this.ending !== 'SUCCEEDED') return { Status: this.ending, ErrorString: 'The script says so.' };
    return { Status: 'SUCCEEDED', ResultIds: [`${run.RulesetNames[0]}/${runId}`] };
  }

  private verdicts(name: string): object[] {
    return parseDqdl(this.ruleset(name)?.Ruleset ?? '')
      .rules.map(printRule)
      .map((Description, position) => ({
        Name: `Rule_${position}`,
        Description,
        ...(this.failing.test(Description)
          ? { Result: 'FAIL', EvaluationMessage: 'Value: -1.0 does not meet the constraint requirement!' }
          : { Result: 'PASS' }),
      }));
  }

  private ruleset(name: string): Ruleset | undefined {
    const rulesets = this.stack.template.all<Ruleset>('AWS::Glue::DataQualityRuleset');
    return rulesets.find(({ properties }) => properties.Name === name)?.properties;
  }
}
