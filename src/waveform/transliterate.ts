const CYRILLIC = 'а б в г д е ё ж з и й к л м н о п р с т у ф х ц ч ш щ ъ ы ь э ю я є і ї ґ ў №'.split(' ');
const LATIN =
  'a,b,v,g,d,e,yo,zh,z,i,y,k,l,m,n,o,p,r,s,t,u,f,kh,ts,ch,sh,shch,,y,,e,yu,ya,ye,i,yi,g,u,No'.split(',');
const LATIN_OF = new Map(CYRILLIC.map((letter, index) => [letter, LATIN[index] ?? '']));

const isCapital = (letter = ''): boolean => letter !== letter.toLowerCase();

/** Printable ASCII. Russian, Ukrainian and Belarusian letters are spelled in Latin ones; anything else is a space. */
export function transliterate(text: string): string {
  return text.replace(/[^ -~]/gu, (letter, at: number) => {
    const latin = LATIN_OF.get(letter.toLowerCase()) ?? ' ';
    if (!isCapital(letter)) return latin;
    const isAmongCapitals = isCapital(text[at - 1]) || isCapital(text[at + 1]);
    return isAmongCapitals ? latin.toUpperCase() : latin.charAt(0).toUpperCase() + latin.slice(1);
  });
}
