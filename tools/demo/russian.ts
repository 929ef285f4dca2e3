const TEXTS: Readonly<Record<string, string>> = {
  'en-US': 'ru',
  Substation: 'Подстанция',
  'Feeder 1': 'Фидер 1',
  'Feeder 2': 'Фидер 2',
  'Feeder 3': 'Фидер 3',
  'Feeder 4': 'Фидер 4',
  Signalling: 'Центральная сигнализация',
  Transformer: 'Трансформатор',
  Process: 'Технология',
  Switchroom: 'Помещение РУ',
  Meter: 'Счётчик',
  'Switchroom door open': 'Дверь РУ открыта',
  'Control supply lost': 'Нет оперативного тока',
  'Transformer oil hot': 'Перегрев масла',
  'SF6 pressure low': 'Низкое давление элегаза',
};

/** The demo flow with Russian as the language of its nodes, and with Russian names. */
export function inRussian(flow: string): string {
  // `v` is an option in a subflow's menu of languages.
  const translated = (key: string, value: unknown): unknown =>
    typeof value === 'string' && key !== 'v' && Object.hasOwn(TEXTS, value) ? TEXTS[value] : value;
  return JSON.stringify(JSON.parse(flow, translated), null, 2);
}
