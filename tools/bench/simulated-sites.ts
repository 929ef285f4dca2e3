// Many sites in one process: each is the library's `Site` on a connection of its own, wired as example 09 is.
import { connectAsync, type MqttClient } from 'mqtt';
import { createBus, openDevice, Site } from '../../src/index';
import { LOOPBACK } from '../../src/simulator/serve';
import { siteQuality } from '../../src/sites/own-alarms';
import { QUALITY } from '../../src/live/message';
import { dataTopic, REQUEST_TOPIC, syncTopic } from '../../src/sites/protocol';

const RETAINED = { qos: 1, retain: true } as const;
const tagOf = (unit: number): object => ({ model: 'rs80', unit, name: `Feeder ${unit}`, simulated: true });

interface Member {
  readonly site: Site;
  readonly client: MqttClient;
}

async function join(name: string, port: number): Promise<Member> {
  const site = new Site({ site: name });
  await site.restored;
  const topic = dataTopic(name, 'event', QUALITY);
  const quality = (isOnline: boolean): string => JSON.stringify({ payload: siteQuality(isOnline, 'en-US') });
  const will = { topic, payload: quality(false), ...RETAINED };
  const client = await connectAsync({ host: LOOPBACK, port, will, reconnectPeriod: 0 });
  client.on('error', () => site.setConnected(false));
  client.on('message', (heard, bytes) => {
    const text = bytes.toString();
    site.hear({ topic: heard, payload: heard === REQUEST_TOPIC ? text : JSON.parse(text) });
  });
  site.publications.listen(({ topic: own, payload, qos, retain }) => {
    client.publish(own, JSON.stringify(payload), { qos, retain });
  });
  await client.publishAsync(topic, quality(true), RETAINED);
  await client.subscribeAsync([REQUEST_TOPIC, syncTopic(name, 'receipt'), topic], { qos: 1 });
  return { site, client };
}

export class SimulatedSites {
  /** States published so far. */
  sent = 0;
  readonly #members: readonly Member[];
  #timer: NodeJS.Timeout | undefined;

  /** They are named site1, site2 and so on. */
  static async connect(port: number, count: number): Promise<SimulatedSites> {
    const members: Member[] = [];
    for (let number = 1; number <= count; number++) members.push(await join(`site${number}`, port));
    return new SimulatedSites(members);
  }

  private constructor(members: readonly Member[]) {
    this.#members = members;
  }

  /** Events and records that the centre has not confirmed. */
  get waiting(): number {
    return this.#members.reduce((sum, { site }) => sum + site.status.waiting, 0);
  }

  /** Gives each site so many records, of the size of a fault's. */
  holdRecords(count: number): void {
    const payload = Array.from({ length: count }, (_, index) => ({
      id: `record-${index}`,
      time: new Date(index * 1000).toISOString(),
      label: 'x'.repeat(600),
    }));
    for (const { site } of this.#members) site.take({ topic: 'rs80/1', device: tagOf(1), payload });
  }

  /** From now on, publishes so many states a second in all. They are ready text, so that the sender costs little. */
  async stream(devicesAtSite: number, perSecond: number): Promise<void> {
    const relay = openDevice(createBus({ transport: 'simulator' }), 'rs80');
    const payload = { ...(await relay.readState().finally(() => relay.close())), timestamp: 'NOW' };
    const devices = Array.from({ length: devicesAtSite }, (_, index) => index + 1).flatMap((unit) =>
      this.#members.map(({ site, client }) => ({
        client,
        topic: dataTopic(site.config.site, 'state', `rs80/${unit}`),
        parts: JSON.stringify({ device: tagOf(unit), payload }).split('NOW'),
      })),
    );
    const [since, before] = [performance.now(), this.sent];
    clearInterval(this.#timer);
    this.#timer = setInterval(() => {
      const now = new Date().toISOString();
      for (
        const due = before + ((performance.now() - since) * perSecond) / 1000;
        this.sent < due;
        this.sent++
      ) {
        const device = devices[this.sent % devices.length];
        device?.client.publish(device.topic, device.parts.join(now), RETAINED);
      }
    }, 5);
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    await Promise.all(
      this.#members.map(({ site, client }) => site.close().then(() => client.endAsync(true))),
    );
  }
}
