import type { Device } from '../devices/device';
import { Follower, type Check, type FollowConfig, type FollowParts } from './follower';
import { journalOf, readWith, recordOf, type Journal, type JournalRecord } from './journal';
import type { JournalName } from './settings';
import type { Tracker } from './tracker';

export interface JournalConfig extends FollowConfig {
  /** Default: faults. */
  journal?: JournalName;
}

export class JournalFollower extends Follower<JournalRecord> {
  readonly journal: Journal;

  /** Throws BAD_CONFIG. */
  constructor(device: Device, config: JournalConfig, parts: FollowParts<JournalRecord>) {
    const journal = journalOf(device, config.journal);
    super(journal, config, parts);
    this.journal = journal;
  }

  /** The whole journal, oldest first. The position stays where it is. */
  async readAll(): Promise<JournalRecord[]> {
    return readWith(await this.bookmark.sideTracker(this.closed), this.journal, this.closed);
  }

  protected async deliverDue(tracker: Tracker, { deliver }: Check<JournalRecord>): Promise<void> {
    for (const entry of [...this.bookmark.due]) {
      await this.untilReady();
      await deliver(recordOf(this.journal, tracker.idOf(entry), entry));
      this.bookmark.moveOn();
    }
  }
}
