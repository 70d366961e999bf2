package table

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// timestamp is a cell that is a date, a time of day or both.
type timestamp struct {
	hasDate, hasZone bool
	short            bool // a time such as 1:30, which a stopwatch would mean as minutes and seconds
	// The midnight of its date, with the day first and with the month first. Either may be zero.
	dayFirst, monthFirst time.Time
	clock                time.Duration // from that midnight, less the zone's offset
}

var (
	clockPattern = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?i)^(\d{1,5}):(\d\d)(?::(\d\d))?(?:[.,](\d{1,9}))?\s*([ap]m)?\s*(z|utc|gmt|[-+]\d\d(?::?\d\d)?)?$`)
	})
	months = strings.Fields("january february march april may june july august september october november december")
)

func isTimestamp(cell string) bool {
	_, ok := scanTimestamp(cell)
	return ok
}

func scanTimestamp(cell string) (m timestamp, ok bool) {
	const longest = 64
	if len(cell) > longest || !strings.ContainsAny(cell, "0123456789") {
		return m, false
	}
	date := cell
	if colon := strings.IndexByte(cell, ':'); colon >= 0 {
		date = strings.TrimRight(cell[:colon], "0123456789")
		if !m.scanClock(strings.ReplaceAll(cell[len(date):], "\u202f", " ")) {
			return m, false
		} else if date == "" {
			return m, true
		}
		date = strings.TrimRight(strings.TrimSuffix(date, "T"), " ,")
	}
	m.hasDate = true
	m.scanDate(date)
	return m, !m.dayFirst.IsZero() || !m.monthFirst.IsZero()
}

// scanClock reads 14:05, 2:05:30 pm and 14:05:30.25+01:00. With a fraction, 05:30.2 is minutes and seconds.
func (m *timestamp) scanClock(text string) bool {
	parts := clockPattern().FindStringSubmatch(text)
	if parts == nil {
		return false
	}
	hours, minutes, seconds, fraction, half, zone := whole(parts[1]), whole(parts[2]), whole(parts[3]), parts[4], strings.ToLower(parts[5]), parts[6]
	if minutes > 59 || seconds > 60 || half != "" && hours > 12 {
		return false
	}
	m.short = parts[3] == "" && fraction == "" && half == "" && zone == ""
	if parts[3] == "" && fraction != "" {
		hours, minutes, seconds = 0, hours, minutes
	}
	if half != "" {
		hours %= 12
	}
	if half == "pm" {
		hours += 12
	}
	if m.hasZone = zone != ""; m.hasZone && (zone[0] == '+' || zone[0] == '-') {
		offset := 60*whole(zone[1:3]) + whole(strings.TrimPrefix(zone[3:], ":"))
		if zone[0] == '-' {
			offset = -offset
		}
		minutes -= offset
	}
	m.clock = time.Duration(3600*hours+60*minutes+seconds)*time.Second + time.Duration(whole((fraction + "000000000")[:9]))
	return true
}

// scanDate reads 2024-01-31, 2024-01, 31.01.2024, 1/31/24, 31-Jan-24 and Jan 31, 2024.
func (m *timestamp) scanDate(text string) {
	parts := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune("-/., ", r) })
	if len(parts) == 2 && len(parts[0]) == 4 && len(text) == len("2024-01") && text[4] == '-' {
		parts = append(parts, "1")
	}
	if len(parts) != 3 {
		return
	}
	named := slices.IndexFunc(parts, func(part string) bool { return !digits(part) })
	switch {
	case named < 0 && (strings.ContainsAny(text, ",") || strings.Count(text, " ") > strings.Count(text, ".")): // a row of numbers
	case len(parts[0]) == 4 && named != 0:
		m.dayFirst = midnight(parts[0], parts[1], parts[2])
		m.monthFirst = m.dayFirst
	case named == 0:
		m.dayFirst = midnight(parts[2], parts[0], parts[1])
		m.monthFirst = m.dayFirst
	case named == 1, strings.Contains(text, ".") && len(parts[2]) == 4: // no country writes dots and the month first
		m.dayFirst = midnight(parts[2], parts[1], parts[0])
		m.monthFirst = m.dayFirst
	default:
		m.dayFirst, m.monthFirst = midnight(parts[2], parts[1], parts[0]), midnight(parts[2], parts[0], parts[1])
	}
}

// midnight returns the zero time if there is no such date.
func midnight(yearText, monthText, dayText string) time.Time {
	if !digits(yearText) || !digits(dayText) || len(yearText) != 2 && len(yearText) != 4 {
		return time.Time{}
	}
	year, month, day := whole(yearText), whole(monthText), whole(dayText)
	if !digits(monthText) && len(monthText) >= 3 {
		month = 1 + slices.IndexFunc(months, func(name string) bool { return strings.HasPrefix(name, strings.ToLower(monthText)) })
	}
	const firstOfTwoDigits = 1969 // as in POSIX
	if len(yearText) == 2 {
		year = firstOfTwoDigits + (year+100-firstOfTwoDigits%100)%100
	}
	date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if int(date.Month()) != month || date.Day() != day || date.Year() != year {
		return time.Time{}
	}
	return date
}

// whole returns 0 for what is not a number.
func whole(text string) int {
	n, _ := strconv.Atoi(text)
	return n
}

// seconds reads a column of dates or times, as seconds from the earliest.
func (l *layout) seconds(column int) ([]float64, error) {
	stamps := make([]timestamp, len(l.body))
	for i, r := range l.body {
		cell, _ := l.cell(r, column)
		m, ok := scanTimestamp(cell)
		switch stamps[i] = m; {
		case !ok:
			return nil, l.notOfKind("date or a time", r, column)
		case m.hasDate != stamps[0].hasDate || m.hasZone != stamps[0].hasZone:
			return nil, l.cellError(r, column, "and row %d do not both have a date, or a time zone", l.body[0].number).advise("write the whole column in one way")
		case !m.hasDate && m.short != stamps[0].short:
			return nil, l.cellError(r, column, "and row %d differ in form, and a time such as 1:30 may be in hours or in minutes", l.body[0].number).
				advise("write every time as h:mm:ss")
		case !m.hasDate && i > 0 && stamps[i-1].clock-m.clock > 12*time.Hour:
			return nil, l.cellError(r, column, "may be on the day after the row above").advise("give the dates with the times, or sort the rows")
		}
	}
	if first, _ := l.cell(l.body[0], column); stamps[0].short && !stamps[0].hasDate {
		l.note("times such as %s in column %s are read as hours and minutes. Write minutes and seconds as 0:01:30.", first, l.columnName(column))
	}
	order, err := l.dateOrder(column, stamps)
	if err != nil {
		return nil, err
	}
	times := make([]time.Time, len(stamps))
	for i, m := range stamps {
		date := m.dayFirst
		if order == MonthFirst {
			date = m.monthFirst
		}
		if m.hasDate && date.IsZero() {
			return nil, l.cellError(l.body[i], column, "is not a date in the order %s", order).advise("write the whole column in one way")
		}
		times[i] = date.Add(m.clock)
	}
	earliest, seconds := slices.MinFunc(times, time.Time.Compare), make([]float64, len(times))
	for i, t := range times {
		seconds[i] = float64(t.Unix()-earliest.Unix()) + float64(t.Nanosecond()-earliest.Nanosecond())/1e9
	}
	return seconds, nil
}

// dateOrder takes the order from the first date that has only one.
func (l *layout) dateOrder(column int, stamps []timestamp) (DateOrder, error) {
	if l.options.Dates != "" {
		return l.options.Dates, nil
	}
	if i := slices.IndexFunc(stamps, func(m timestamp) bool { return m.dayFirst.IsZero() != m.monthFirst.IsZero() }); i >= 0 {
		if stamps[i].dayFirst.IsZero() {
			return MonthFirst, nil
		}
		return DayFirst, nil
	}
	// Times on one day are as far apart in either order.
	oneDay := !slices.ContainsFunc(stamps, func(m timestamp) bool {
		return m.dayFirst != stamps[0].dayFirst || m.monthFirst != stamps[0].monthFirst
	})
	if i := slices.IndexFunc(stamps, func(m timestamp) bool { return !m.dayFirst.Equal(m.monthFirst) }); i >= 0 && !oneDay {
		return "", l.cellError(l.body[i], column, "is ambiguous: it may have the day first, or the month").
			advise(`say which, as in { file = "…", dates = %q } or dates = %q`, DayFirst, MonthFirst)
	}
	return DayFirst, nil
}
