import { join } from 'node:path';
import { formatCount } from '../../lib/common/words';
import { type Findings, assertAgrees } from './findings';
import { measure } from './measure';
import type { JudgedFile } from './orders';
import type { Contestant } from './race';

/** Each by its folder in bench/peers, with what it must find besides the rules' figures. */
const PEERS = {
  deequ: { title: 'Deequ', alsoFinds: (file) => file.split },
  soda: { title: 'Soda Core', alsoFinds: (file) => ({ repeated_keys: file.repeatedKeys }) },
  pointblank: { title: 'Pointblank', alsoFinds: (file) => ({ rows_sharing_key: file.rowsSharingKey }) },
  gx: { title: 'Great Expectations', alsoFinds: (file) => ({ rows_sharing_key: file.rowsSharingKey }) },
} satisfies Record<string, { title: string; alsoFinds: (file: JudgedFile) => Findings }>;

const NO_TELEMETRY = { SODA_CORE_TELEMETRY_ENABLED: 'false', GX_ANALYTICS_ENABLED: 'false' };

export type PeerName = keyof typeof PEERS;

export type InstallPeer = (name: PeerName) => Promise<{
  /** It takes the paths of the orders and the customers, and ends its output with a line of findings in JSON. */
  readonly command: readonly string[];
  readonly versions: readonly string[];
  /** The Python or Java that runs it. */
  readonly runtime: string;
}>;

export class Peers {
  /** Of those that have been installed. */
  readonly versions: Record<string, string> = {};

  constructor(
    private readonly install: InstallPeer,
    private readonly customersPath: string,
  ) {}

  async contestant(peer: PeerName, rounds: number, file: JudgedFile): Promise<Contestant> {
    const { title, alsoFinds } = PEERS[peer];
    const { command, versions, runtime } = await this.install(peer);
    const [runtimeVersion] = (await measure([runtime, '--version'])).stdout.split('\n');
    this.versions[title] = [...versions, runtimeVersion].join(', ');
    return {
      name: `${title}, ${formatCount(file.rows)} rows`,
      rounds,
      prepare: (folder) => ({
        command: [...command, file.path, this.customersPath, ...(peer === 'deequ' ? [join(folder, 'out')] : [])],
        env: { ...NO_TELEMETRY, JDK_JAVA_OPTIONS: `"-Djava.io.tmpdir=${folder}"` },
        verify(stdout) {
          const found = JSON.parse(stdout.trimEnd().split('\n').at(-1) ?? '') as Record<string, unknown>;
          assertAgrees(title, found, { ...file.rules, ...alsoFinds(file) });
        },
      }),
    };
  }
}
