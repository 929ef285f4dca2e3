import type { Device } from '../device/device';
import { Follower, type CheckRequest, type FollowConfig, type FollowParts } from './follower';
import { journalOf, listOf, readWith, recordOf, type Journal, type JournalRecord } from './journal';

export interface JournalConfig extends FollowConfig {
  /** Default: faults. */
  journal?: string;
}

export class JournalFollower extends Follower<JournalRecord> {
  readonly journal: Journal;

  /** Throws BAD_CONFIG. */
  constructor(device: Device, config: JournalConfig, parts: FollowParts<JournalRecord>) {
    const journal = journalOf(device, config.journal);
    super(listOf(journal), config, parts);
    this.journal = journal;
  }

  /** The whole journal, oldest first. The position stays where it is. */
  async readAll(): Promise<JournalRecord[]> {
    return readWith(await this.copyOfList(this.closed), this.journal, this.closed);
  }

  protected async deliverDue({ deliver }: CheckRequest<JournalRecord>): Promise<void> {
    for (const entry of [...this.due]) {
      await this.untilReady();
      await deliver(recordOf(this.journal, this.list.idOf(entry), entry));
      this.moveOn();
    }
  }
}
