// The texts of the report for a period.
import { PULSES_ARE_NO_ENERGY } from '../../station/words';
import { label, type Label } from '../../support/label';
import type { Note } from './figures';

/** In the order of the CSV. */
export const COLUMNS = {
  station: label('Station', 'Подстанция'),
  bay: label('Bay', 'Присоединение'),
  from: label('From', 'Начало периода'),
  to: label('To', 'Конец периода'),
  energy: label('Energy', 'Энергия'),
  energyUnit: label('Unit of energy', 'Единица энергии'),
  peakCurrent: label('Peak current', 'Наибольший ток'),
  currentUnit: label('Unit of current', 'Единица тока'),
  peakTime: label('Time of the peak', 'Время наибольшего тока'),
  trips: label('Trips', 'Срабатывания'),
  interruptions: label('Interruptions', 'Перерывы питания'),
  interruptionsAfterTrip: label('Of them after a trip', 'Из них от защит'),
  interruptionMinutes: label('Minutes off', 'Минут без питания'),
  operations: label('Breaker operations', 'Отключения выключателя'),
  coverage: label('Data (%)', 'Данные (%)'),
  atLeast: label('May be greater', 'Может быть больше'),
  notes: label('Notes', 'Примечания'),
};

export const WORDS = {
  title: label('Report for a period', 'Отчёт за период'),
  others: label('In no station', 'Вне подстанций'),
  simulated: label('Simulated device.', 'Имитируемое устройство.'),
  notOver: label('The period is not over yet.', 'Период ещё не закончился.'),
  empty: label(
    'The history knows no bay, relay or meter yet.',
    'В истории пока нет ни присоединений, ни реле, ни счётчиков.',
  ),
  signs: label(
    'A dash means unknown. ≥ means at least: some data are missing, so the true figure may be greater. “Data” is the share of the period that has data.',
    'Прочерк — неизвестно. Знак ≥ — не менее: части данных нет, и истинное значение может быть больше. «Данные» — доля периода, за которую есть данные.',
  ),
  interruption: label(
    'Trip, reclosure and trip are one interruption. A planned opening is an interruption too. Each opening of the breaker is one operation.',
    'Срабатывание, АПВ и повторное срабатывание — один перерыв питания. Плановое отключение — тоже перерыв.',
  ),
};

export const NOTES: Readonly<Record<Note, Label>> = {
  counterBroke: label(
    'The meter was reset or replaced, or its reading jumped. That step is not counted as energy.',
    'Счётчик сброшен или заменён, либо его показание изменилось скачком. Этот скачок не учтён в энергии.',
  ),
  counterEnds: label(
    'The meter was not read at the start or the end of the period. What it counted then is left out.',
    'В начале или в конце периода нет показаний счётчика. Энергия за это время не учтена.',
  ),
  pulses: PULSES_ARE_NO_ENERGY,
  noCounter: label(
    'The point that is named for energy is no energy counter. Name a meter’s counter in the station’s sheet.',
    'Точка, указанная для энергии, — не счётчик энергии. Укажите в ведомости подстанции показание счётчика.',
  ),
  noPosition: label(
    'The breaker’s position is not known, so only interruptions after a trip are counted.',
    'Положение выключателя неизвестно, поэтому учтены только перерывы от защит.',
  ),
  beganBefore: label(
    'The minutes include an interruption that began before the period.',
    'В минутах учтён перерыв, который начался до этого периода.',
  ),
};
