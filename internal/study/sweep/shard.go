package sweep

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/diag"
)

// A Shard is the rows K, K+N, K+2N, … of a sweep. Neighbouring rows take about as long as each
// other, so shards do too.
type Shard struct {
	K int `json:"k"`
	N int `json:"n"`
}

// Whole is the shard that holds every row.
func Whole() Shard { return Shard{1, 1} }

// ParseShard reads "K/N".
func ParseShard(text string) (Shard, error) {
	k, n, _ := strings.Cut(text, "/")
	part, kErr := strconv.Atoi(k)
	parts, nErr := strconv.Atoi(n)
	s := Shard{part, parts}
	if kErr != nil || nErr != nil || !s.valid() {
		return Shard{}, &diag.Error{Msg: fmt.Sprintf("there is no --shard %q", text), Hint: "write K/N with K from 1 to N, such as 3/8"}
	}
	return s, nil
}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.K, s.N) }

func (s Shard) valid() bool { return 1 <= s.K && s.K <= s.N && s.N <= MostCombinations }

// Len is the number of the shard's rows among some combinations.
func (s Shard) Len(combinations int) int { return (combinations - s.K + s.N) / s.N }

func (s Shard) holds(row, combinations int) bool {
	return row >= s.K && row <= combinations && (row-s.K)%s.N == 0
}
