package table

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
)

// A spreadsheet holds a date as a serial number of days. Only the cell's format says that it is one.

const secondsPerDay = 24 * 60 * 60

// lastSerial is the last day of the year 9999.
const lastSerial = 2958465

// A numberFormat is what a cell's format says about the meaning of its number.
type numberFormat struct {
	isDate     bool
	isDuration bool          // its hours go past 24
	unit       calendar.Unit // the finest that a date shows: years, months, days, or seconds if it shows only a time
	digits     int           // of a code that is filled with zeros, such as 007
}

// formatOf looks up the format of a style. One that the workbook lacks is the general format.
func (b *workbook) formatOf(style int) numberFormat {
	format, known := b.formats[style]
	if known {
		return format
	}
	if s, err := b.GetStyle(style); err == nil && s.CustomNumFmt != nil {
		format = parseFormat(*s.CustomNumFmt)
	} else if err == nil {
		format = parseFormat(builtInFormat(s.NumFmt))
	}
	b.formats[style] = format
	return format
}

// builtInFormat gives a code of the same kind as a format that files name by number alone.
// Those above 22 are East Asian and Thai.
func builtInFormat(id int) string {
	switch {
	case id == 17:
		return "mmm-yy"
	case id == 46, id == 79:
		return "[h]:mm"
	case id >= 18 && id <= 21, id == 32, id == 33, id == 45, id == 47, id == 75, id == 76, id == 78, id == 80:
		return "h:mm"
	case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 50 && id <= 58, id >= 71 && id <= 81:
		return "d-m-yy"
	}
	return ""
}

// literalPattern matches the parts of a format that show no date: texts, padding, colours and locales.
// Package nfp will not do: it takes the zeros in yyyy"-01-01" for those of an amount.
var literalPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general|standard|am/pm`)
})

func parseFormat(code string) numberFormat {
	code = strings.ToLower(code)
	var isDuration bool
	shown, _, _ := strings.Cut(literalPattern().ReplaceAllStringFunc(code, func(part string) string {
		isDuration = isDuration || slices.Contains([]string{"[h]", "[hh]", "[m]", "[mm]"}, part)
		return ""
	}), ";")
	switch has := func(letters string) bool { return strings.ContainsAny(shown, letters) }; {
	case isDuration:
		return numberFormat{isDate: true, isDuration: true, unit: calendar.Seconds}
	case strings.Trim(code, "0") == "":
		return numberFormat{digits: len(code)}
	case has("0#?") && !has(":"): // the letters beside an amount are its unit
		return numberFormat{}
	case has("d"):
		return numberFormat{isDate: true, unit: calendar.Days}
	case has("hs"):
		return numberFormat{isDate: true, unit: calendar.Seconds}
	case has("m"):
		return numberFormat{isDate: true, unit: calendar.Months}
	case has("y"):
		return numberFormat{isDate: true, unit: calendar.Years}
	}
	return numberFormat{}
}

// A dateCell is a number in a date's format.
type dateCell struct {
	at     int
	serial float64
}

// moment is the time of a serial number, to the second.
func (b *workbook) moment(serial float64) time.Time {
	t, _ := excelize.ExcelDateToTime(serial, b.from1904) // it refuses only a negative one
	if serial < 1 && !b.from1904 {
		t = t.AddDate(0, 0, 1) // excelize leaves a day out between 0 and 1
	}
	return t.Round(time.Second)
}

// spellDates writes the dates of a sheet in a way that has only one reading.
func (s *sheet) spellDates() {
	for style, cells := range s.dates {
		format := s.formats[style]
		layout := s.coarseLayout(format.unit, cells)
		for _, c := range cells {
			var text string
			switch t := s.moment(c.serial); {
			case format.isDuration, format.unit == calendar.Seconds && c.serial <= 1:
				n := int(math.Round(c.serial * secondsPerDay))
				text = strings.TrimSuffix(fmt.Sprintf("%02d:%02d:%02d", n/3600, n/60%60, n%60), ":00")
			case layout != "":
				text = t.Format(layout)
			default:
				text = strings.TrimSuffix(t.Format(time.DateTime), " 00:00:00")
			}
			*s.cell(c.at) = newField(text, c.at)
		}
	}
}

// coarseLayout spells dates as the months or years that they are shown as, since people make those
// by adding 31 or 365 days. It is "" if they show more, or if two different dates would become one.
func (s *sheet) coarseLayout(shown calendar.Unit, cells []dateCell) string {
	layout := map[calendar.Unit]string{calendar.Years: "2006", calendar.Months: "2006-01"}[shown]
	serials := map[string]float64{}
	for _, c := range cells {
		text := s.moment(c.serial).Format(layout)
		if earlier, seen := serials[text]; seen && earlier != c.serial {
			return ""
		}
		serials[text] = c.serial
	}
	return layout
}
