package limit

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// Bytes is an amount of memory.
type Bytes int64

// The binary units.
const (
	KiB Bytes = 1 << (10 * (iota + 1))
	MiB
	GiB
	TiB
)

// units holds each spelling in lower case. A letter alone is binary, as it is for Slurm and Docker.
var units = map[string]Bytes{
	"b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12,
	"kib": KiB, "mib": MiB, "gib": GiB, "tib": TiB,
	"ki": KiB, "mi": MiB, "gi": GiB, "ti": TiB,
	"k": KiB, "m": MiB, "g": GiB, "t": TiB,
}

// ParseBytes reads an amount above 0, such as 4GiB, 1.5 GB or 500M. A bare number counts bytes, and
// is refused below a mebibyte, where it is likelier to lack its unit.
func ParseBytes(text string) (Bytes, bool) {
	text = strings.TrimSpace(text)
	digits := strings.TrimRightFunc(text, unicode.IsLetter)
	unit, least := units[strings.ToLower(text[len(digits):])], Bytes(1)
	if digits == text {
		unit, least = 1, MiB
	}
	number, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if amount := number * float64(unit); err == nil && amount >= float64(least) && amount < math.MaxInt64 {
		return Bytes(amount), true
	}
	return 0, false
}

func (b Bytes) String() string {
	amount, unit := float64(b), "B"
	for _, larger := range []string{"KiB", "MiB", "GiB", "TiB"} {
		if amount >= 1024 {
			amount, unit = amount/1024, larger
		}
	}
	return fmt.Sprintf("%s %s", strconv.FormatFloat(math.Round(10*amount)/10, 'f', -1, 64), unit)
}
