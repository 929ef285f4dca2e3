// A broker in memory, with the sessions of the examples: a site's is clean, and the centre's is kept.
const WAY = 5;
const SITE_QUALITY = 'substation/north/event/quality';
const quality = (value) => ({
  topic: SITE_QUALITY,
  payload: { payload: { point: 'quality', value } },
  qos: 1,
  retain: true,
});

const CLIENTS = {
  site: {
    hears: /^(substation\/replay|substation\/north\/event\/quality|substation-sync\/north\/receipt)$/,
    birth: quality('good'),
    will: quality('offline'),
  },
  centre: {
    hears: /^(substation\/[^/]+\/(state|event|record)\/.+|substation-sync\/[^/]+\/offer)$/,
    birth: { topic: 'substation/replay', payload: 'offers', qos: 1, retain: true },
    keepsSession: true,
  },
};

class Broker {
  retained = new Map();
  #clock;
  #connected = new Map();
  #queues = new Map();

  /** @param clock it stops when the broker is killed, and with it all that is on the way */
  constructor(clock, retained = []) {
    this.#clock = clock;
    this.retained = new Map(retained);
  }

  /** @param end a Site or a Centre. Returns the function that ends the connection. */
  connect(name, end) {
    const { hears, birth, will, keepsSession } = CLIENTS[name];
    this.#connected.set(name, end);
    const stop = end.publications.listen((message) => this.#publish(message));
    this.#publish(birth);
    end.setConnected(true);
    for (const message of this.#queues.get(name) ?? []) this.#deliver(name, message, false);
    if (keepsSession) this.#queues.set(name, []);
    for (const message of this.retained.values())
      if (hears.test(message.topic)) this.#deliver(name, message, true);
    return () => {
      stop();
      this.#connected.delete(name);
      if (will) this.#publish(will);
    };
  }

  #publish(sent) {
    const message = JSON.parse(JSON.stringify(sent));
    this.#clock.after(WAY, () => {
      if (message.retain && message.payload === '') this.retained.delete(message.topic);
      else if (message.retain) this.retained.set(message.topic, message);
      for (const [name, { hears }] of Object.entries(CLIENTS)) {
        if (!hears.test(message.topic)) continue;
        if (this.#connected.has(name)) this.#deliver(name, message, false);
        else if (message.qos === 1 && !message.topic.includes('/state/'))
          this.#queues.get(name)?.push(message);
      }
    });
  }

  #deliver(name, { topic, payload }, retain) {
    const end = this.#connected.get(name);
    this.#clock.after(WAY, () => this.#connected.get(name) === end && end.hear({ topic, payload, retain }));
  }
}

module.exports = { Broker };
