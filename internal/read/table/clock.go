package table

import (
	"regexp"
	"sync"
	"time"
)

var clockPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([ap]m)? ?(?:z|utc|gmt)? ?(?:([+-]\d\d):?(\d\d)?)?$`)
})

// withClock adds a time of day, such as 7:30 pm or 19:30:00+01:00.
func (d date) withClock(text string) (date, bool) {
	var m []string
	switch { // most clocks are too plain to need the pattern, which is slow
	case isSpelled(text, "00:00"):
		m = []string{text, text[:2], text[3:], "", "", "", ""}
	case isSpelled(text, "00:00:00"):
		m = []string{text, text[:2], text[3:5], text[6:], "", "", ""}
	default:
		m = clockPattern().FindStringSubmatch(text)
	}
	if m == nil {
		return date{}, false
	}
	hour, minute, second := atoi(m[1]), atoi(m[2]), atoi(m[3])
	switch m[4] {
	case "am":
		hour %= 12
	case "pm":
		hour = hour%12 + 12
	}
	if m[5] != "" {
		d.offset = 3600*atoi(m[5]) + 60*atoi(m[5][:1]+m[6])
	}
	d.unit, d.wall = seconds, d.wall.Add(time.Duration(3600*hour+60*minute+second)*time.Second)
	return d, hour <= 24 && minute < 60 && second < 60
}

// isSpelled reports whether a text is like a sample, in which 0 stands for any digit.
func isSpelled(text, sample string) bool {
	if len(text) != len(sample) {
		return false
	}
	for i := range len(text) {
		if text[i] != sample[i] && (sample[i] != '0' || !isDigit(text[i])) {
			return false
		}
	}
	return true
}
