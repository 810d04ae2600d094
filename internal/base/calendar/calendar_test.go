package calendar

import (
	"slices"
	"testing"
)

func TestADateLabelsItsPeriodAndTheNext(t *testing.T) {
	for text, want := range map[string][2]string{
		"2026":                   {"2026", "2027"},
		"Q4 2026":                {"2026-Q4", "2027-Q1"},
		"Dez-26":                 {"2026-12", "2027-01"},
		"2026-W53":               {"2026-W53", "2027-W01"},
		"28.02.2028":             {"2028-02-28", "2028-02-29"},
		"2026-01-31 23:00":       {"2026-01-31 23:00", "2026-02-01 00:00"},
		"2026-01-31T07:05:09":    {"2026-01-31 07:05:09", "2026-01-31 08:05:09"},
		"31/1/2026 7:30 pm +01":  {"2026-01-31 19:30", "2026-01-31 20:30"},
		"2026-01-31 - 2026-02-6": {"2026-01-31", "2026-02-01"},
	} {
		d, ok := Parse(text, DayFirst)
		c := Calendar{Unit: d.Unit, First: d.Tick(d.Unit), Step: UsualStep(d.Unit, nil), Offset: d.Offset}
		if got := [2]string{c.Label(1), c.Label(2)}; !ok || got != want {
			t.Errorf("%s: got %q and %v, want %q", text, got, ok, want)
		}
		if periods := c.Periods(want[1]); !slices.Equal(periods, []int{2}) {
			t.Errorf("%s: %s is taken for the periods %v", text, want[1], periods)
		}
	}
}

func TestWhatIsNoDate(t *testing.T) {
	for _, text := range []string{"", "May", "2026-13", "2026-02-30", "2025-W53", "2026-01-31 25:00", "2026-01-31 12:x0", "2026-01 12:00"} {
		if IsDate(text) {
			t.Errorf("%q is taken for a date", text)
		}
	}
}
