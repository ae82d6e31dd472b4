// The definition of the validation workflow. The state that it passes on is typed in lambda/support/step.ts.
import * as sfn from 'aws-cdk-lib/aws-stepfunctions';
import type { Construct } from 'constructs';
import { stepTask } from './state-machines';
import { StepStates } from './step-states';
import type { Steps } from './steps';

const { Condition } = sfn;
const REPORTED = { reported: true };

/** Takes one uploaded object through the layers. */
export function fileStates(scope: Construct, steps: Steps): sfn.IChainable {
  const alertCrash = stepTask(scope, 'Alert crash', steps.report, { request: { about: 'crash' }, discard: true });
  alertCrash.next(new sfn.Fail(scope, 'Crashed', { errorPath: '$.failure.Error', causePath: '$.failure.Cause' }));
  const states = new StepStates(scope, steps.spark, alertCrash);
  const report = (name: string, about: string): sfn.TaskStateBase => states.light(name, steps.report, { about });
  const choice = (name: string): sfn.Choice => new sfn.Choice(scope, name);

  const delivery = choice('Delivery accepted?');
  const accepted = choice('File accepted?');
  const published = choice('Batch published?');
  const anyReleased = choice('Anything released?');
  const raw = states.heavy('Raw', steps.raw, delivery);
  const bronze = states.heavy('Bronze', steps.bronze, accepted);
  const silver = states.heavy('Silver', steps.silver, published);
  const release = states.heavy('Release', steps.release, anyReleased);
  // The news of the file goes out first, so that a later crash cannot swallow it.
  const record = states.heavy('Record', steps.record, report('Report batch', 'batch').next(release));
  // A halted batch goes on too: the parent that it missed may have come meanwhile.
  const recordIssue = states.heavy('Record issue', steps.record, report('Alert issue', 'batch').next(release));
  const done = new sfn.Succeed(scope, 'Done');
  const byVerdict = (asked: sfn.Choice, whileOpen?: sfn.IChainable): void => {
    const failed = ['rejected', 'halted'].map((verdict) => Condition.stringEquals('$.verdict', verdict));
    asked.when(Condition.or(...failed), recordIssue);
    if (whileOpen) asked.when(Condition.stringEquals('$.verdict', 'open'), whileOpen);
    asked.otherwise(record);
  };

  delivery
    .when(Condition.isPresent('$.unmatched'), report('Report unmatched file', 'unmatched').next(done))
    .when(Condition.isNotPresent('$.receipt'), done);
  byVerdict(delivery, bronze);
  byVerdict(accepted, silver);
  byVerdict(published);

  // The same bytes were claimed by an unfinished batch. That is finished now, and this object is still to do.
  const end = choice("Finished another's batch?")
    .when(Condition.booleanEquals('$.receipt.onBehalf', true), raw)
    .otherwise(done);
  const gold = choice('Build gold now?')
    .when(Condition.and(Condition.isPresent('$.deferGold'), Condition.booleanEquals('$.deferGold', true)), end)
    .otherwise(goldStates(scope, steps, end, states));
  const reportReleased = report('Report released', 'released').next(
    states.heavy('Mark released as reported', steps.release, anyReleased, REPORTED),
  );
  anyReleased.when(Condition.booleanEquals('$.releasedIsNews', true), reportReleased).otherwise(gold);
  return raw;
}

/** Brings gold up to date, or waits for the execution that does, and reports every build that nobody has. */
export function goldStates(
  scope: Construct,
  steps: Steps,
  next: sfn.IChainable,
  states = new StepStates(scope, steps.spark),
): sfn.IChainable {
  const published = new sfn.Choice(scope, 'Gold published?');
  const gold = states.heavy('Gold', steps.gold, published);
  const wait = new sfn.Wait(scope, 'Wait for gold', { time: sfn.WaitTime.secondsPath('$.goldWait.seconds') });
  const mark = states.light('Mark gold as reported', steps.gold, REPORTED);
  mark.next(next);
  const is = (verdict: string): sfn.Condition => Condition.stringEquals('$.goldVerdict', verdict);
  published
    .when(is('waiting'), wait.next(gold))
    .when(is('halted'), states.light('Alert gold issue', steps.report, { about: 'gold' }).next(mark))
    .when(is('published'), states.light('Report gold', steps.report, { about: 'gold' }).next(mark))
    .otherwise(next);
  return gold;
}
