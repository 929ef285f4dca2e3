// From what was read to verdicts and sentences.
import { stepName, type Assumption, type Evidence } from '../../device/assumption';
import type { Model } from '../../device/model';
import { en, label, listOf, type Label, type Language } from '../../support/label';
import { VERDICTS, type Conclusions, type Finding } from './capture';
import { commonAssumptions } from './common-assumptions';
import { otherModelIn, RECOGNITION } from './examine';

interface Facts extends Evidence {
  /** The steps in which a reply was lost. */
  readonly interrupted: readonly string[];
}

const NOT_SHOWN = label('What was read does not show it.', 'По прочитанным данным это определить нельзя.');
const NOT_RECOGNISED = label(
  'It was not tried, because the device was not recognised.',
  'Не проверялось, потому что устройство не опознано.',
);

/** The contradicted come first. */
export function conclude(
  model: Model,
  facts: Facts,
  language: Language,
): Pick<Conclusions, 'summary' | 'findings'> {
  const findings = [...(model.assumptions?.list ?? []), ...commonAssumptions(model)]
    .map((assumption): Finding => {
      const [verdict, detail] = verdictOn(assumption, facts);
      return {
        id: assumption.id,
        ...(assumption.title && { title: assumption.title[language] }),
        verdict,
        assumption: assumption.claim[language],
        detail: typeof detail === 'string' ? detail : detail[language],
      };
    })
    .sort((one, other) => VERDICTS.indexOf(one.verdict) - VERDICTS.indexOf(other.verdict));
  return { summary: summaryOf(model, facts, findings)[language], findings };
}

function verdictOn(assumption: Assumption, facts: Facts): [Finding['verdict'], Label | string] {
  const { steps = facts.steps, needs } = assumption;
  const judgement = assumption.judge(facts);
  if (judgement?.holds) return ['confirmed', judgement.seen];

  // A reply that was lost says nothing of the device.
  const lost = facts.interrupted.find(
    (step) => steps.includes(step) || (step === RECOGNITION && !facts.isRecognised),
  );
  if (lost !== undefined) {
    const what = stepName(lost);
    return [
      'open',
      en`Contact was lost while reading ${what}.`.ru`Связь прервалась, когда запрашивали ${what}.`,
    ];
  }
  if (judgement) return ['contradicted', judgement.seen];
  if (!facts.isRecognised) return ['open', NOT_RECOGNISED];
  const failed = steps.find((step) => facts.failures[step]);
  if (failed !== undefined) {
    const what = stepName(failed);
    return ['open', en`The device did not give ${what}.`.ru`Устройство не выдало ${what}.`];
  }
  return ['open', needs ? en`The check needs ${needs}.`.ru`Что нужно для проверки: ${needs}.` : NOT_SHOWN];
}

function summaryOf({ title }: Model, facts: Facts, findings: readonly Finding[]): Label {
  const { isRecognised, interrupted, failures } = facts;
  const other = otherModelIn(facts)?.title;
  if (other)
    return en`The device was not recognised as a ${title}: its model is ${other}, so check the address.`
      .ru`Устройство не опознано как ${title}: это ${other}, поэтому проверьте адрес.`;
  if (!isRecognised && !interrupted.includes(RECOGNITION))
    return en`The device was not recognised as a ${title}, so check its address and its model.`
      .ru`Устройство не опознано как ${title}, поэтому проверьте его адрес и модель.`;

  const [contradicted = 0, confirmed = 0] = VERDICTS.map(
    (wanted) => findings.filter(({ verdict }) => verdict === wanted).length,
  );
  const total = findings.length;
  const result =
    contradicted > 0
      ? en`The device contradicts ${contradicted} of ${total} assumptions, so do not rely on the values concerned`
          .ru`Опровергнуто допущений: ${contradicted} из ${total}, поэтому не полагайтесь на связанные с ними значения`
      : en`The device confirms ${confirmed} of ${total} assumptions and contradicts none`
          .ru`Подтверждено допущений: ${confirmed} из ${total}, опровергнутых нет`;
  if (interrupted.length > 0) {
    const advice = label(
      'Contact with the device was lost, so the check is incomplete: check the line and run it again',
      'Связь с устройством прерывалась, поэтому проверка неполная: проверьте линию и повторите её',
    );
    return contradicted > 0
      ? en`${result}. ${advice}.`.ru`${result}. ${advice}.`
      : en`${advice}.`.ru`${advice}.`;
  }
  const unread = listOf(Object.keys(failures).map(stepName));
  return unread.ru === ''
    ? en`${result}.`.ru`${result}.`
    : en`${result}; it did not give ${unread}.`.ru`${result}; устройство не выдало ${unread}.`;
}
