package diag

import "strconv"

// Count writes a number of things: "1 stage", "2 stages".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}
