package lpfile

import (
	"strconv"
	"strings"
	"unicode"
)

// longestName leaves room for a suffix within the 255 bytes that GLPK allows.
const longestName = 230

// safeNames gives each name a distinct spelling that every reader takes as one ordinary word.
// A name that is safe as it stands keeps its spelling.
func safeNames(names []string) []string {
	safe := make([]string, len(names))
	taken := make(map[string]bool, len(names))
	for i, name := range names {
		if !taken[name] && safeSpelling(name) == name {
			safe[i], taken[name] = name, true
		}
	}
	suffix := map[string]int{}
	for i, name := range names {
		if safe[i] != "" {
			continue
		}
		stem := safeSpelling(name)
		for name = stem; taken[name]; name = stem + "~" + strconv.Itoa(suffix[stem]+1) {
			suffix[stem]++
		}
		safe[i], taken[name] = name, true
	}
	return safe
}

func safeSpelling(name string) string {
	name = strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("[](),.-+~", r) {
			return r
		}
		return '_'
	}, name)
	if len(name) > longestName {
		name = strings.ToValidUTF8(name[:longestName], "")
	}
	if isKeyword(name) {
		return name + "_"
	}
	return name
}

// isKeyword reports whether some reader would take a name for a header or for one of our sets.
func isKeyword(name string) bool {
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
