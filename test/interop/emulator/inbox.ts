import { SubscribeCommand } from '@aws-sdk/client-sns';
import { CreateQueueCommand, ReceiveMessageCommand } from '@aws-sdk/client-sqs';
import { ACCOUNT, REGION } from '../../../lib/emulator/offline';
import { type Cloud } from './cloud';
import type { Stack } from './stack';

export interface ReceivedAlert {
  readonly topic: string;
  readonly subject: string;
  readonly message: string;
  readonly attributes: Record<string, string>;
}

/** The bodies of the messages that arrived in a queue since the last call. */
export async function takeMessages({ sqs }: Cloud, QueueUrl: string): Promise<string[]> {
  const bodies: string[] = [];
  for (;;) {
    const request = { QueueUrl, MaxNumberOfMessages: 10, VisibilityTimeout: 3600 };
    const { Messages = [] } = await sqs.send(new ReceiveMessageCommand(request));
    if (Messages.length === 0) return bodies;
    bodies.push(...Messages.map(({ Body = '' }) => Body));
  }
}

/** Subscribes a queue to every topic of a stack. The result gives the alerts that arrived since its last call. */
export async function subscribe({ cloud, name, template }: Stack): Promise<() => Promise<ReceivedAlert[]>> {
  const QueueName = `${name}-alerts`;
  const { QueueUrl = '' } = await cloud.sqs.send(new CreateQueueCommand({ QueueName }));
  const Endpoint = `arn:aws:sqs:${REGION}:${ACCOUNT}:${QueueName}`;
  for (const { arn: TopicArn } of template.all('AWS::SNS::Topic')) {
    await cloud.sns.send(new SubscribeCommand({ TopicArn, Protocol: 'sqs', Endpoint }));
  }
  return async () =>
    (await takeMessages(cloud, QueueUrl)).map((body) => {
      const { TopicArn, Subject, Message, MessageAttributes = {} } = JSON.parse(body);
      const attributes = Object.entries<{ Value: string }>(MessageAttributes).map(([key, { Value }]) => [key, Value]);
      return { topic: TopicArn, subject: Subject, message: Message, attributes: Object.fromEntries(attributes) };
    });
}
