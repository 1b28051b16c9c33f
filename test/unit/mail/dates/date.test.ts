import { describe, expect, it } from "vitest";
import { parseDate } from "../../../../src/mail/index.js";
import { withProblems } from "../../../support/mail.js";

const lines = (text) => text.trim().split(/\n\s*/);

describe("parseDate", () => {
  it.each(
    lines(`
      Tue, 5 Apr 1983 15:41 -0800
      Tue,5 Apr 83 15:41:00 pst
      Tue 5 Apr 83 15:41-PST
      5 APR 1983 1541-PST
      5 Apr 1983 154100-PST
      5 Apr 1983 1541:00-PST
      5 Apr 1983 15:4100-PST
      5 Apr 1983 1541PST
      5 Apr 1983 1541-0800
      5 Apr 1983 at 1541-PST (Tuesday)
      5 Apr 1983 (Tuesday) 1541-PST
      5-Apr-83 15:41:00-PST,1234;000000000001
      5Apr83 15.41.00 PST
      5 Apr. 1983 3:41 pm PST (Tuesday)
      Tuesday, 5 April 1983, 15:41-PST
      Tuesday, April 5, 1983 3:41PM-PST
      Tues. the 5th of April 1983, 3:41 p.m. P.S.T.
      4/5/83 1541-PST
      04/05/83 1541.0 pst Tue
      83/04/05 15:41 PST
      Tue Apr  5 15:41:00 PST 1983
      Tue Apr  5 15:41:00 1983 PST
      Tue Apr 05 1983 15:41:00 GMT-0800 (Pacific Standard Time)
      1541-PST Tuesday 5 April 1983
      1983 Apr 5 15:41 "PST"
      1983-04-05T15:41:00-08:00
      5 Apr 83 15:41 (PST)
      5 Apr 83 15:41 Pacific Standard Time
      5 Apr 83 15:41 XYZ-0800
      5 (five) Apr 83 15 (h) : 41 : 00 -0800 (EST)`),
  )("reads %s", (text) => {
    const value = { date: new Date("1983-04-05T23:41Z"), offsetMinutes: -480 };
    expect(withProblems(parseDate, text)).toEqual({ value, codes: [] });
  });

  it.each([
    ["1 Jan 49 00:00 GMT", "2049-01-01T00:00Z", 0],
    ["1 Jan 50 00:00 UT", "1950-01-01T00:00Z", 0],
    ["Mon, 1 Jan 1951 00:00 Z", "1951-01-01T00:00Z", 0],
    ["29 Feb 2000 12:01 am +0545", "2000-02-28T18:16Z", 345],
    ["5 Sept. 1983 12:00 pm PDT", "1983-09-05T19:00Z", -420],
    ["5 Apr 1983 932-NST", "1983-04-05T13:02Z", -210],
    ["April 5, 1983 at 3pm EST", "1983-04-05T20:00Z", -300],
    ["04/05/83 1141.5 est", "1983-04-05T16:41:30Z", -300],
    ["5 Apr 83 2400-GMT", "1983-04-06T00:00Z", 0],
    ["30 Jun 83 23:59:60 +0000", "1983-07-01T00:00Z", 0],
    ["5 Jul 83 12:00 MET DST", "1983-07-05T10:00Z", 120],
    ["5 Jul 03 12:00 GMT Daylight Time", "2003-07-05T11:00Z", 60],
    ["25.04.1983 12:00 CET", "1983-04-25T11:00Z", 60],
    ["5 Apr 83 12:00 -0000", "1983-04-05T12:00Z", null],
  ])("reads %s", (text, moment, offsetMinutes) => {
    const value = { date: new Date(moment), offsetMinutes };
    expect(withProblems(parseDate, text)).toEqual({ value, codes: [] });
  });

  it.each([
    "",
    "BST",
    "A",
    "0100",
    "+2500",
    "+0160",
    "EST5EDT",
    "CET-1",
    "West Asia Standard Time",
  ])("says that it does not know the zone %j", (zone) => {
    expect(withProblems(parseDate, `5 Apr 83 11:41 ${zone}`)).toEqual({
      value: { date: new Date("1983-04-05T11:41Z"), offsetMinutes: null },
      codes: ["UNKNOWN_ZONE"],
    });
  });

  it.each(["Wed", "Mié"])("believes the date over the weekday %s", (weekday) => {
    const { value, codes } = withProblems(parseDate, `${weekday}, 5 Apr 1983 11:41 GMT`);
    expect([value.date, codes]).toEqual([new Date("1983-04-05T11:41Z"), ["WRONG_WEEKDAY"]]);
  });

  it.each([
    "",
    ...lines(`
      5 Apr 1983
      5 Apr 1983 -0800
      1983-04-05-08:00
      5 Apr 2015 10
      Apr 5 11:41 PST
      5 Apr 1141-PST
      29 Feb 1900 10:00 GMT
      31 Apr 83 10:00 GMT
      0 Apr 83 10:00 GMT
      5 Abr 83 10:00 GMT
      5 Apr 83 24:01 GMT
      5 Apr 83 10:60 GMT
      5 Apr 83 13:00 am GMT
      5 Apr 83 11:41 PST pm
      5 Apr 83 12:00 midnight EST
      5 Apr 19100 11:41 EST
      4/5/2003 11:41 GMT
      13/04/05 11:41 GMT`),
  ])("makes no date of %j", (text) => {
    expect(withProblems(parseDate, text)).toEqual({ value: null, codes: ["BAD_DATE"] });
  });
});

it.each([
  ["11:41.35", "11:41:35"],
  ["1141.5", "11:41:30"],
  ["1141.35", undefined],
  ["11.41.3", undefined],
  ["3pmZ", undefined],
])("reads the time %s only where its meaning is sure", (time, clock) => {
  expect(parseDate(`5 Apr 83 ${time} GMT`)?.date.toISOString().slice(11, 19)).toBe(clock);
});
