package table

import (
	"testing"
	"time"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
)

func TestWhatAFormatShows(t *testing.T) {
	for code, want := range map[string]numberFormat{
		"Standard":        {},
		"0.0 kWh":         {},
		`#,##0 "days"`:    {},
		`0 "[h]"`:         {},
		`0\ \[h\]`:        {},
		"[$HUF] #,##0":    {},
		`0" [mm]"`:        {},
		"000":             {digits: 3},
		`yyyy"-01-01"`:    {isDate: true, unit: calendar.Years},
		`"01."mm.yyyy`:    {isDate: true, unit: calendar.Months},
		`[$-409]d\-mmm;@`: {isDate: true, unit: calendar.Days},
		"mm:ss.0":         {isDate: true, unit: calendar.Seconds},
		"[h]:mm":          {isDate: true, isDuration: true, unit: calendar.Seconds},
	} {
		if got := parseFormat(code); got != want {
			t.Errorf("%s: got %+v, want %+v", code, got, want)
		}
	}
}

func TestSerialNumbersAsTimes(t *testing.T) {
	for serial, want := range map[float64]string{
		23.0 / 24: "1899-12-31 23:00:00", 1: "1900-01-01 00:00:00", 61 + 1.0/3: "1900-03-01 08:00:00", 46023.999999: "2026-01-02 00:00:00",
	} {
		if got := new(workbook).moment(serial).Format(time.DateTime); got != want {
			t.Errorf("%v: got %s, want %s", serial, got, want)
		}
	}
}
