package syntax

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/shadowlp/shadowlp/internal/base/charset"
)

// splitLines decodes a file as editors save it. Accents are composed, so that names which look
// the same are the same.
func splitLines(data []byte) []string {
	ends := strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u0085", "\n", "\u2028", "\n", "\u2029", "\n")
	return strings.Split(ends.Replace(norm.NFC.String(charset.Unicode(data))), "\n")
}

// Suggest is a hint that names the candidate nearest to a misspelt name, or "" if none is near.
func Suggest(name string, candidates []string) string {
	typed := []rune(strings.ToLower(name))
	best, least := "", min((len(typed)+1)/3, 3)+1
	for _, candidate := range slices.Sorted(slices.Values(candidates)) {
		if d := distance(typed, []rune(strings.ToLower(candidate)), least); d < least && candidate != name {
			best, least = candidate, d
		}
	}
	if best == "" {
		return ""
	}
	return `did you mean "` + best + `"?`
}

// distance counts the insertions, deletions, changes and swaps that turn a into b, up to limit.
func distance(a, b []rune, limit int) int {
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	if len(a) == 0 || len(b) == 0 || limit == 0 {
		return min(len(a)+len(b), limit)
	}
	rest := min(distance(a[1:], b, limit-1), distance(a, b[1:], limit-1), distance(a[1:], b[1:], limit-1))
	if len(a) > 1 && len(b) > 1 && a[0] == b[1] && a[1] == b[0] {
		rest = min(rest, distance(a[2:], b[2:], limit-1))
	}
	return 1 + rest
}
