// Hours east of UTC. Names with two meanings, such as BST and IST, are left out, and so are the
// military letters, whose signs RFC 822 gave the wrong way round.
const NAMED_ZONES = new Map(
  Object.entries({
    // RFC 822
    ...{ ut: 0, gmt: 0, z: 0, est: -5, edt: -4, cst: -6, cdt: -5 },
    ...{ mst: -7, mdt: -6, pst: -8, pdt: -7 },
    // RFC 733
    ...{ nst: -3.5, ast: -4, adt: -3, yst: -9, ydt: -8, hst: -10, hdt: -9, bdt: -10 },
    // In use, though in no mail standard
    ...{ utc: 0, wet: 0, west: 1, cet: 1, cest: 2, met: 1, mest: 2, mez: 1, mesz: 2 },
    ...{ eet: 2, eest: 3, hkt: 8, jst: 9, kst: 9, aest: 10, aedt: 11, nzst: 12, nzdt: 13 },
    ...{ akst: -9, akdt: -8 },
  }),
);

// After a name other than GMT only four digits count: in POSIX's `CET-1` the sign is reversed.
const NUMERIC =
  /^(?:-?(?:gmt|utc?) ?|-?[a-z]+ ?(?=[+-]\d{4}))?([+-]) ?(\d\d?)(?::?(\d\d))?(?= |$|[a-z]{3})/;
const SPELLED_OUT = /^(eastern|central|mountain|pacific) (standard|daylight)(?: savings?)? time$/;
// The hyphen in `1336-PDT` is not a sign.
const NAMED = /^-? ?([a-z]+)([ -](?:dst|daylight|summer))?(?: |$)/;
// The first word of `West Asia Standard Time` is not the zone WEST.
const OTHER_SPELLED_OUT = /^(?!gmt ).* time$/;

// A mailbox has few zones, over and over.
const recentZones = new Map<string, number | null>();

/** Minutes east of UTC for the zone that starts `written`, in lower case; `null` if unknown. */
export function zoneOffset(written: string): number | null {
  let offset = recentZones.get(written);
  if (offset === undefined) {
    offset = readZone(written.replace(/"|\.(?!\d)/g, ""));
    if (recentZones.size >= 256) recentZones.clear();
    if (written.length <= 5) recentZones.set(written, offset);
  }
  return offset;
}

function readZone(text: string): number | null {
  const numeric = NUMERIC.exec(text);
  if (numeric) {
    const hours = Number(numeric[2]);
    const minutes = Number(numeric[3] ?? 0);
    if (hours > 23 || minutes > 59) return null;
    const offset = hours * 60 + minutes;
    return numeric[1] === "+" ? offset : 0 - offset;
  }
  const spelled = SPELLED_OUT.exec(text);
  if (!spelled && OTHER_SPELLED_OUT.test(text)) return null;
  const named = NAMED.exec(spelled ? `${spelled[1][0]}${spelled[2][0]}t` : text);
  const hours = named ? NAMED_ZONES.get(named[1]) : undefined;
  return hours === undefined ? null : (named?.[2] ? hours + 1 : hours) * 60;
}
