package market

import (
	"math/rand/v2"
	"testing"
)

func TestCountAgreesWithCountingBitByBit(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := range rays + 1 {
		var m mask
		var want [rings]uint8
		for ring := range rings {
			want[ring] = uint8((n + ring) % (rays + 1))
			for _, ray := range rng.Perm(rays)[:want[ring]] {
				m[ray] |= 1 << ring
			}
		}
		if got := m.count(); got != want {
			t.Fatalf("counted %v, want %v", got, want)
		}
	}
}
