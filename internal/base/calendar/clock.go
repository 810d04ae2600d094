package calendar

import (
	"regexp"
	"strings"
	"sync"
	"time"

	"github.com/shadowlp/shadowlp/internal/base/charset"
)

var clockPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([ap]m)? ?(?:z|utc|gmt)? ?(?:([+-]\d\d):?(\d\d)?)?$`)
})

// IsClock reports whether a text in lower case is spelled as a time of day.
func IsClock(text string) bool { return clockPattern().MatchString(text) }

// withClock adds a time of day, such as 7:30 pm or 19:30:00+01:00.
func (d Date) withClock(text string) (Date, bool) {
	m := clockParts(text)
	if m[0] == "" {
		return Date{}, false
	}
	hour, minute, second := atoi(m[1]), atoi(m[2]), atoi(m[3])
	switch m[4] {
	case "am":
		hour %= 12
	case "pm":
		hour = hour%12 + 12
	}
	if m[5] != "" {
		d.Offset = 3600*atoi(m[5]) + 60*atoi(m[5][:1]+m[6])
	}
	d.Unit, d.Wall = Seconds, d.Wall.Add(time.Duration(3600*hour+60*minute+second)*time.Second)
	return d, hour <= 24 && minute < 60 && second < 60
}

// clockParts gives the groups of the pattern. That is slow, and most clocks are too plain to need it.
func clockParts(text string) (groups [7]string) {
	hour, rest, _ := strings.Cut(text, ":")
	minute, second, _ := strings.Cut(rest, ":")
	isPair := func(part string) bool { return len(part) == 2 && charset.Digits(part) == 2 }
	if isPair(hour) && (isPair(rest) || isPair(minute) && isPair(second)) {
		return [7]string{text, hour, minute, second}
	}
	copy(groups[:], clockPattern().FindStringSubmatch(text))
	return groups
}
