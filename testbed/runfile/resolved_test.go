package runfile

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"saraband/internal/input"
)

func reload(t testing.TB, s *Spec, dir string) *Spec {
	t.Helper()
	for _, f := range s.Files() {
		write(t, dir, f.Name, string(f.Data))
	}
	again, err := Load(filepath.Join(dir, "run.yaml"), Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	return again
}

func checkRoundTrip(t *testing.T, s *Spec, dir string) {
	t.Helper()
	if diff := cmp.Diff(s, reload(t, s, dir), cmpopts.IgnoreFields(Spec{}, "LeftOut", "Warnings")); diff != "" {
		t.Fatal(diff)
	}
	rows, err := csv.NewReader(bytes.NewReader(s.Files()[1].Data)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows {
		if strings.ContainsAny(row[0][:1], "=+-@") || strings.ContainsAny(row[0], "; ") {
			t.Fatalf("a spreadsheet could find a formula in %q", row[0])
		}
	}
}

func TestRoundTrip(t *testing.T) {
	odd := []string{"=cmd()", "-1", "+x", "@a", "#1", "//", " pad ", `"q"`, "a,b;=c", "%41", "007", "null", "~", "-", "id", "é/ü", "\ufeff", "\u2028", "'a", "<<", "total"}
	dir := t.TempDir()
	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 0))
		number := func() float64 {
			if r.IntN(2) == 0 {
				return float64(1+r.IntN(9999)) / 1000 // looks as if it had thousands
			}
			return r.Float64() * math.Pow(10, float64(r.IntN(30)-25))
		}
		var text strings.Builder
		fmt.Fprintf(&text, "name: %+q\nseed: %d\ncoverage_target: %g\ninterval: %dns\nagents: %s\narea: %s\n",
			odd[r.IntN(len(odd))], int64(r.Uint64()), 1-r.Float64(), 1e6+r.Int64N(1e16),
			[]string{"virtual", "external"}[r.IntN(2)], []string{"hull", fmt.Sprint(1+number(), "x", 1+number())}[r.IntN(2)])
		fmt.Fprintf(&text, "energy: {a: %g, c: 2.5}\ndevices: {fixed: {energy: {b: %g}}, 'null': {}, 007: {energy: paper}}\n", number(), number())
		text.WriteString("nodes:\n- {x: 5e6, y: -1}\n- {x: -1, y: 4e5}\n- {x: -9, y: -9, class: fixed}\n")
		for _, i := range r.Perm(len(odd))[:r.IntN(len(odd))] {
			fmt.Fprintf(&text, "- {id: %+q, x: %g, y: %g, max_radius: %g, energy_mah: %g, device: %q}\n",
				odd[i], number(), -number(), number(), number(), []string{"", "null", "007", "fixed"}[r.IntN(4)])
		}
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { checkRoundTrip(t, parse(t, text.String()), dir) })
	}
}

func TestSettings(t *testing.T) {
	got := string(parse(t, "{area: 8x6, energy: {b: 2}, nodes: {generate: 3}}").Settings())
	want := `{"version":1,"name":"site","policy":"sara","seed":1,"coverage_target":0.8,"rounds":0,"interval":"24h","pace":"0s","replan":"interval",` +
		`"agents":"virtual","max_missing":0,"area":"8x6","energy":{"a":0,"b":2,"c":0,"sleep":0,"per_message":0},` +
		`"sara":{"criterion":"energy-gain","alpha_min":0.05,"max_iterations":20},"hold":{"max_unwatched":"0s"},"open":false,"time_limit":"0s","ride_out":"0s","lease":{"grace":"10m","fallback":"full"},"timeouts":{"join":"30s","resend":"500ms","step":"10s","watch":"30s"}}`
	if got != want {
		t.Errorf("got %s", got)
	}
}

// FuzzParse holds that a run file is either refused as bad input or repeatable.
func FuzzParse(f *testing.F) {
	f.Add("area: 9x9\ninterval: 2d\nnodes:\n  generate: {count: 9, classes: [{share: 0.5, class: fixed}, {}]}\n")
	f.Add("name: a\ndevices: {d: &d {energy: {b: 1}}, e: {<<: *d}}\nnodes: [{id: =a, x: 0, y: 0, device: d}, {x: 1, y: 0}, {x: 0, y: 1}]")
	f.Add("area: 9x9\nwalls: [[[4, 0], [4, 9], [9, 9]]]\nnodes: [{x: 4, y: 4, heading: -90, beam_angles: 0 -45:20, beam_width: 30, position_error: 1}]")
	f.Add("area: 9x9\ndefaults: {beams: 7, beam_width: 359}\nnodes: {generate: {count: 3, headings: random}}")
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, text string) {
		if strings.ContainsAny(text, `/\`) {
			t.Skip("could name a file outside the test's folder")
		}
		s, err := Parse(filepath.Join(dir, "f.yaml"), []byte(text), Overrides{})
		if err != nil && !input.IsBad(err) {
			t.Fatal(err)
		}
		if err == nil && len(s.Nodes) < 100 {
			checkRoundTrip(t, s, t.TempDir())
		}
	})
}

func BenchmarkRoundTrip(b *testing.B) {
	s, dir := parse(b, "{area: 800x800, nodes: {generate: 100000}}"), b.TempDir()
	for b.Loop() {
		reload(b, s, dir)
	}
}
