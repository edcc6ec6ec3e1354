package sweep

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"saraband/internal/input"
)

// tiny is a scenario whose whole life takes a few milliseconds.
const tiny = `{name: tiny, area: 12x12, interval: 5d, nodes: {generate: {count: 20, classes: [{}, {class: fixed, max_radius: 4}]}}}`

const triangle = "id,x,y\na,0,0\nb,5,0\nc,0,5\n"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got)\n%s", diff)
	}
}

// parse loads a sweep file that has other files, as names and texts, beside it.
func parse(t *testing.T, text string, beside ...string) (*Sweep, error) {
	t.Helper()
	dir := t.TempDir()
	for file := range slices.Chunk(append(beside, "s.yaml", text), 2) {
		must(t, os.WriteFile(filepath.Join(dir, file[0]), []byte(file[1]), 0o600))
	}
	return Load(filepath.Join(dir, "s.yaml"))
}

func load(t *testing.T, text string, beside ...string) *Sweep {
	t.Helper()
	s, err := parse(t, text, beside...)
	must(t, err)
	return s
}

func TestErrorsHaveLineNumbers(t *testing.T) {
	const policies, scenarios = "policies: [sara]\n", "scenarios: [fixed-homogeneous]\n"
	const good = policies + scenarios
	for text, want := range map[string]string{
		scenarios + "policies:\n- sara\n- vrsc":                    `s.yaml:4: policies[2]: "vrsc" is not known; did you mean "vrcsc"?`,
		scenarios + "policies: [sara, SARA]":                       "s.yaml:2: policies[2]: sara is in the list already",
		scenarios + "policies: [{replan: death}]":                  "s.yaml:2: policies[1]: say which policy",
		scenarios + "policies: [{policy: dlm, replan: often}]":     `s.yaml:2: policies[1].replan: "often" is not known`,
		scenarios + "policies: [{policy: dlm, max_unwatched: 3d}]": "s.yaml:2: policies[1].max_unwatched: only the policy hold",
		scenarios + "policies: [{policy: dlm, name: =cmd}]":        "s.yaml:2: policies[1].name: a name is",
		scenarios: "policies: there are none",
		policies:  "scenarios: there are none",
		policies + "scenarios: [mixed-homogenous]":                     `did you mean "mixed-homogeneous"?`,
		policies + "scenarios: [gone.csv]":                             "gone.csv",
		policies + "scenarios: [bad.yaml]":                             "bad.yaml:2: sede: unknown key",
		policies + "scenarios: [{file: bad.yaml, area: 9x9}]":          "s.yaml:2: scenarios[1]: a run file describes the whole field",
		policies + "scenarios: [{name: a}]":                            "s.yaml:2: scenarios[1]: there are no nodes",
		policies + "scenarios: [{nodes: n.csv}]":                       "s.yaml:2: scenarios[1]: the scenario needs a name",
		policies + "scenarios: [{name: a, nodes: {generate: 9}}]":      "s.yaml:2: scenarios[1].area: generated nodes need an area",
		policies + "scenarios: [n.csv]\nnodes: [9]":                    "s.yaml:3: nodes: applies only to scenarios with generated nodes",
		good + "nodes:\n- 300\n- 0":                                    "s.yaml:5: nodes[2]: the number of nodes must be from 1",
		good + "nodes: [2000000000]":                                   "s.yaml:3: nodes[1]: the number of nodes must be from 1",
		good + "nodes: [9, 30000]":                                     "s.yaml:3: fixed-homogeneous with 30000 nodes and seed 1: node \"n00001\" at (38.82205862, 16.37753079) overlaps 2088 others, and the limit is 2000",
		good + "nodes: [2.5]":                                          "s.yaml:3: nodes[1]: expected a whole number",
		good + "nodes: []":                                             "s.yaml:3: nodes: the list is empty",
		good + "fixed_shares: [50]":                                    "s.yaml:3: fixed_shares[1]: must be from 0 to 1",
		good + "fixed_shares: [0.5]":                                   "s.yaml:3: fixed_shares: applies only to",
		good + "criteria: [gain]":                                      `s.yaml:3: criteria[1]: "gain" is not known`,
		good + "max_iterations: [-1]":                                  "s.yaml:3: max_iterations[1]: cannot be negative",
		good + "coverage_targets: [80]":                                "s.yaml:3: coverage_targets[1]: must be from",
		good + "until: 0":                                              "s.yaml:3: until: must be from",
		good + "seeds: 0":                                              "s.yaml:3: seeds: the number of seeds",
		good + "seeds: [4, 4]":                                         "s.yaml:3: seeds[2]: 4 is in the list already",
		good + "seeds: 40000\nnodes: [1, 2]":                           "more than 50000 runs",
		good + "experiments:\n  ../up: {}":                             "s.yaml:4: experiments.../up: a name is",
		good + "experiments:\n  a:\n    seeds: 1\n    policies: [bes]": "s.yaml:6: experiments.a.policies[1]",
		good + "version: 2":                                            "upgrade saraband",
	} {
		_, err := parse(t, text, "n.csv", triangle, "bad.yaml", "nodes: n.csv\nsede: 1\n")
		if !input.IsBad(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngave %v\nwant %s", text, err, want)
		}
	}
}

func TestOnlyTheAxesThatMatterMultiplyRuns(t *testing.T) {
	s := load(t, `
policies: [sara, dlm, hold, {policy: hold, max_unwatched: 14d}]
scenarios: [`+tiny+`, n.csv]
nodes: [10, 20]
fixed_shares: [0, 0.5, 1]
criteria: [energy-gain, residual-energy]
max_iterations: [5, 20, 0]
coverage_targets: [0.8, 0.9, 0.95, 0.99]
seeds: 2`, "n.csv", triangle)
	runs := map[string]int{}
	for i, j := range s.jobs {
		runs[j.variant.name]++
		if i > 0 && j.cost > s.jobs[i-1].cost {
			t.Errorf("job %d is longer than the one before", i)
		}
	}
	const fields = (2*3 + 1) * 2
	equal(t, runs, map[string]int{"sara": fields * 6, "dlm": fields, "hold": fields * 4, "hold max_unwatched=14d": fields * 4})
	equal(t, len(s.Warnings), 2) // n.csv takes neither sizes nor shares
}

func TestExperimentsShareRunsWhateverTheyCallThem(t *testing.T) {
	s := load(t, `
policies: [sara]
nodes: [40]
seeds: 1
experiments:
  pure: {scenarios: [adjustable-homogeneous, fixed-homogeneous]}
  mixed: {scenarios: [mixed-homogeneous], fixed_shares: [0, 1], until: 0.3, policies: [{policy: sara, name: ours}]}`)
	equal(t, len(s.jobs), 2)
	equal(t, []float64{s.jobs[0].target, s.jobs[1].target}, []float64{0.3, 0.3})
	equal(t, s.experiments[0].name, "pure")
}

func TestEveryChangeOfDefinitionChangesTheKey(t *testing.T) {
	const base = "seeds: [1]\npolicies: [sara]\ncoverage_targets: [0.8]\nscenarios: [" + tiny + "]\n"
	seen := map[[32]byte]string{}
	for _, edit := range [][]string{
		{}, {"[1]", "[2]"}, {"12x12", "12x13"}, {"5d", "4d"}, {"count: 20", "count: 21"}, {"count: 20", "count: 20, seed: 9"},
		{"radius: 4", "radius: 5"}, {"count: 20", "count: 20, charge: full"}, {"tiny,", "tiny, energy: {profile: paper, b: 1},"},
		{"tiny,", "tiny, walls: [[[6, 0], [6, 9]]],"}, {"tiny,", "tiny, walls: [[[6, 0], [6, 8]]],"},
		{"tiny,", "tiny, defaults: {beam_width: 90},"}, {"tiny,", "tiny, defaults: {position_error: 1},"},
		{"[sara]", "[dlm]"}, {"[sara]", "[{policy: sara, replan: death}]"},
		{"[sara]", "[hold]"}, {"[sara]", "[hold]", "[0.8]", "[0.9]"}, {"[sara]", "[{policy: hold, max_unwatched: 9d}]"},
		{"seeds", "criteria: [residual-energy]\nseeds"}, {"seeds", "max_iterations: [3]\nseeds"}, {"seeds", "fixed_shares: [0.2]\nseeds"},
	} {
		key := load(t, strings.NewReplacer(edit...).Replace(base)).jobs[0].key
		if other, taken := seen[key]; taken {
			t.Errorf("edit %q has the key of edit %s", edit, other)
		}
		seen[key] = fmt.Sprintf("%q", edit)
	}
}

func countKinds(t *testing.T, j *job) map[string]int {
	t.Helper()
	spec, err := j.spec()
	must(t, err)
	count := map[string]int{}
	for _, n := range spec.Nodes {
		count[fmt.Sprintf("%s %g-%g", n.Class, n.MinRadius, n.MaxRadius)]++
	}
	return count
}

func TestTheBuiltInScenariosAreThePapers(t *testing.T) {
	want := map[string]map[string]int{
		"adjustable-homogeneous":   {"adjustable 2-6": 900},
		"adjustable-heterogeneous": {"adjustable 2-6": 450, "adjustable 2-3": 450},
		"fixed-homogeneous":        {"fixed 6-6": 900},
		"fixed-heterogeneous":      {"fixed 6-6": 450, "fixed 3-3": 450},
		"mixed-homogeneous":        {"adjustable 2-6": 450, "fixed 6-6": 450},
		"mixed-heterogeneous":      {"adjustable 2-6": 450, "fixed 3-3": 450},
	}
	got := map[string]map[string]int{}
	for _, j := range load(t, "seeds: 1\npolicies: [sara]\nscenarios: ["+strings.Join(slices.Collect(maps.Keys(want)), ",")+"]").jobs {
		got[j.name] = countKinds(t, j)
		equal(t, float64(j.Spec.Area.Size()), 80*80)
	}
	equal(t, got, want)
}

func TestAScenarioUsesOnlyTheFieldOfARunFile(t *testing.T) {
	const run = `
policy: dlm
rounds: 1
pace: 1h
agents: external
interval: 2d
area: 30x30
nodes: {generate: {count: 5, classes: [{share: 0.6}, {share: 0.2, max_radius: 3}, {share: 0.2, class: fixed}]}}`
	j := load(t, "seeds: 1\npolicies: [sara]\nscenarios: [run.yaml]\nnodes: [100]\nfixed_shares: [0.6]", "run.yaml", run).jobs[0]
	equal(t, countKinds(t, j), map[string]int{"adjustable 2-6": 30, "adjustable 2-3": 10, "fixed 6-6": 60})
	spec, err := j.spec()
	must(t, err)
	equal(t, fmt.Sprint(spec.Policy, " ", spec.Rounds, spec.Pace, spec.External, spec.Interval), "sara 0 0s false 48h0m0s")
}

func TestTheExamplesAndTheManualLoad(t *testing.T) {
	for _, name := range []string{"quick.yaml", "full.yaml"} {
		s, err := Load(filepath.Join("../../examples/paper", name))
		must(t, err)
		equal(t, s.Warnings, nil)
	}
	solar, err := Load("../../examples/sweeps/solar.yaml")
	must(t, err)
	equal(t, solar.Warnings, nil)
	manual, err := os.ReadFile("../../docs/sweeps.md")
	must(t, err)
	blocks := strings.Split(string(manual), "```yaml\n")[1:]
	if len(blocks) == 0 {
		t.Fatal("the manual has no examples")
	}
	for _, block := range blocks {
		text, _, _ := strings.Cut(block, "```")
		load(t, text, "site.csv", triangle, "orchard.yaml", "nodes: site.csv")
	}
}
