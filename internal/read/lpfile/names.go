package lpfile

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// longestName leaves room for a suffix within the 255 bytes that GLPK allows.
const longestName = 230

// safeNames gives each name a distinct spelling that every reader takes as one ordinary word.
// A name that is safe as it stands keeps its spelling.
func safeNames(names []string, spell func(string) string) []string {
	safe := make([]string, len(names))
	taken := make(map[string]bool, len(names))
	for i, name := range names {
		if !taken[name] && spell(name) == name {
			safe[i], taken[name] = name, true
		}
	}
	suffix := map[string]int{}
	for i, name := range names {
		if safe[i] != "" {
			continue
		}
		stem := spell(name)
		for name = stem; taken[name]; name = stem + "~" + strconv.Itoa(suffix[stem]+1) {
			suffix[stem]++
		}
		safe[i], taken[name] = name, true
	}
	return safe
}

// shortened takes the middle out of a long name, since its period is at the end.
func shortened(name string) string {
	if len(name) <= longestName {
		return name
	}
	const kept = longestName/2 - 1
	return strings.ToValidUTF8(name[:kept]+".."+name[len(name)-kept:], "")
}

func mpsSpelling(name string) string {
	name = shortened(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("[](),.-+~", r) {
			return r
		}
		return '_'
	}, name))
	if isMPSKeyword(name) {
		return name + "_"
	}
	return name
}

// lpSpelling keeps to ASCII, as GLPK does: accents are dropped, and other letters spelled by number.
func lpSpelling(name string) string {
	var b strings.Builder
	for _, r := range norm.NFD.String(name) {
		switch isAlphanumeric := unicode.IsLetter(r) || unicode.IsDigit(r); {
		case r == '[':
			b.WriteByte('(')
		case r == ']':
			b.WriteByte(')')
		case unicode.Is(unicode.Mn, r):
		case isAlphanumeric && r > unicode.MaxASCII:
			fmt.Fprintf(&b, "u%04X", r)
		case isAlphanumeric || strings.ContainsRune("(),.~", r):
			b.WriteRune(r)
		default:
			b.WriteByte('_')
		}
	}
	name = shortened(b.String())
	if isMisreadInLP(name) {
		return "_" + name
	}
	return name
}

// isMisreadInLP reports whether some reader would take a name for a keyword or a number. To HiGHS,
// inflow starts with infinity.
func isMisreadInLP(name string) bool {
	lower := strings.ToLower(name)
	switch lower {
	case "", "free", "subject", "such", "lazy", "user", "int", "ints", "s.t", "sos1", "sos2":
		return true
	}
	return sections[lower] != noSection || name == constantColumn || name == constantRow || strings.IndexAny(name, "0123456789.,") == 0 ||
		strings.HasPrefix(lower, "inf") || strings.HasPrefix(lower, "nan")
}

// isMPSKeyword reports whether some reader would take a name for a header or for one of our sets.
func isMPSKeyword(name string) bool {
	if len(name) > len(constantColumn) {
		return false
	}
	switch strings.ToUpper(name) {
	case "", "NAME", "OBJSENSE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA",
		"MIN", "MAX", "MINIMIZE", "MAXIMIZE", "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION",
		"SOS", "SETS", "INDICATORS", "DELAYEDROWS", "MODELCUTS", "USERCUTS", "GENCONS",
		"PWLOBJ", "PWLNAM", "PWLCON", constantColumn:
		return true
	}
	return false
}
