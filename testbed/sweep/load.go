package sweep

import (
	"cmp"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"saraband/field/energy"
	"saraband/field/sara"
	"saraband/internal/input"
	"saraband/internal/yamlfile"
	"saraband/internal/yamlfile/source"
	"saraband/testbed/internal/nodefile"
)

// fileVersion is the newest sweep file version that is read.
const fileVersion = 1

// document is a sweep file as the user wrote it. Nil or empty means not given.
type document struct {
	Name string `yaml:"name"`
	axesSection
	Experiments map[string]axesSection `yaml:"experiments"`
}

type axesSection struct {
	Policies      []policySection   `yaml:"policies" want:"a list such as [sara, dlm]"`
	Scenarios     []scenarioSection `yaml:"scenarios" want:"a list such as [mixed-homogeneous, site.csv]"`
	Nodes         []int             `yaml:"nodes" want:"a list of sizes, such as [300, 600]"`
	FixedShares   []float64         `yaml:"fixed_shares" want:"a list such as [0, 0.5, 1]"`
	Criteria      []string          `yaml:"criteria" want:"a list such as [energy-gain, residual-energy]"`
	MaxIterations []int             `yaml:"max_iterations" want:"a list such as [5, 20]"`
	Targets       []float64         `yaml:"coverage_targets" want:"a list such as [0.8, 0.95]"`
	Until         *float64          `yaml:"until" want:"a share of the area, such as 0.2"`
	Seeds         *seedsSection     `yaml:"seeds"`

	Panels     []energy.Watts         `yaml:"panel_watts" want:"a list such as [1, 2, 5]"`
	Capacities []energy.MilliampHours `yaml:"capacity_mah" want:"a list such as [10000, 20000]"`
	Duration   *yamlfile.Duration     `yaml:"duration"`
}

type seedsSection struct {
	Count int     `yaml:"count,short" want:"a number of seeds, or a list of them"`
	List  []int64 `yaml:"list,short"`
}

// axes are the values that an experiment tries. Only nodes, fixedShares, panels and
// capacities may be empty, which leaves them to each scenario.
type axes struct {
	policies      []variant
	scenarios     []*scenario
	nodes         []int
	fixedShares   []float64
	criteria      []sara.Criterion
	maxIterations []int
	levels        []float64 // of coverage, lowest first
	until         float64   // the coverage down to which runs continue, if no level is lower
	seeds         []int64
	panels        []energy.Watts
	capacities    []energy.MilliampHours
	duration      time.Duration // of each run, whatever its coverage; zero if runs end at their target
}

const defaultSeeds = 5

func defaultAxes() axes {
	defaults := sara.Defaults()
	return axes{
		criteria: []sara.Criterion{defaults.Criterion}, maxIterations: []int{defaults.MaxIterations},
		levels: []float64{0.8, 0.9, 0.95}, until: 1, seeds: firstSeeds(defaultSeeds),
	}
}

// Load reads a sweep file, checks all of it, and works out the runs. An error
// that the user can fix satisfies input.IsBad, and lists the problems by line.
func Load(path string) (*Sweep, error) {
	data, err := source.Read(path, yamlfile.MaxSize)
	if err != nil {
		return nil, err
	}
	var doc document
	report := new(source.Report)
	root, err := yamlfile.Decode(path, data, fileVersion, &doc, report)
	if err != nil {
		return nil, err
	}
	if isRunFile(root) {
		return nil, input.Errorf("%s is a run file, not a sweep file; give it to \"saraband sim\" or \"saraband run\", "+
			"or list it under scenarios in a sweep file", path)
	}
	s := &Sweep{name: nameOr(doc.Name, root.Key("name"), stem(path)), definition: string(data)}

	shared := doc.resolve(root, defaultAxes(), report)
	if len(doc.Experiments) == 0 {
		s.experiments = []*experiment{{name: s.name, axes: shared, at: root}}
	}
	for _, name := range slices.Sorted(maps.Keys(doc.Experiments)) {
		section, at := doc.Experiments[name], root.Key("experiments").Key(name)
		checkName(name, at)
		s.experiments = append(s.experiments, &experiment{name: name, axes: section.resolve(at, shared, report), at: at})
	}
	slices.SortStableFunc(s.experiments, func(a, b *experiment) int { return cmp.Compare(a.at.Place().Line, b.at.Place().Line) })
	for _, e := range s.experiments {
		e.fitToSun()
		e.check(report)
	}
	if err := report.Err(); err != nil {
		return nil, err
	}
	if err := s.plan(); err != nil {
		return nil, err
	}
	s.Warnings = report.Warnings
	return s, nil
}

// isRunFile distinguishes a run file from an invalid sweep file. Both
// have the key nodes, but only a sweep lists numbers there.
func isRunFile(root yamlfile.Key) bool {
	hasField := root.HasAny("area", "policy") || root.HasAny("nodes") && root.Key("nodes").Faulty()
	return hasField && !root.HasAny("policies", "scenarios", "experiments")
}

// resolve returns the inherited axes, overridden by those of the section.
func (given *axesSection) resolve(at yamlfile.Key, a axes, report *source.Report) axes {
	// Scenarios come first, because they are not resolved once the report has an error.
	a.scenarios = axis(given.Scenarios, at.Key("scenarios"), a.scenarios, func(s scenarioSection, at yamlfile.Key) (*scenario, string) {
		return s.resolve(at, report)
	})
	a.policies = axis(given.Policies, at.Key("policies"), a.policies, policySection.resolve)
	a.criteria = axis(given.Criteria, at.Key("criteria"), a.criteria, func(word string, at yamlfile.Key) (sara.Criterion, sara.Criterion) {
		criterion := oneOf(word, at, sara.Criteria()...)
		return criterion, criterion
	})
	a.nodes = numbers(given.Nodes, at.Key("nodes"), a.nodes, func(n int, at yamlfile.Key) {
		if n < 1 || n > nodefile.MaxNodes {
			at.Errorf("the number of nodes must be from 1 to %d, not %d", nodefile.MaxNodes, n)
		}
	})
	a.fixedShares = numbers(given.FixedShares, at.Key("fixed_shares"), a.fixedShares, func(share float64, at yamlfile.Key) {
		if share < 0 || share > 1 {
			at.Errorf("must be from 0 to 1, not %g; for 50%% write 0.5", share)
		}
	})
	a.maxIterations = numbers(given.MaxIterations, at.Key("max_iterations"), a.maxIterations, func(k int, at yamlfile.Key) {
		if k < 0 {
			at.Errorf("cannot be negative; 0 means no limit")
		}
	})
	a.levels = numbers(given.Targets, at.Key("coverage_targets"), a.levels, checkLevel)
	if given.Until != nil {
		a.until = *given.Until
		checkLevel(a.until, at.Key("until"))
	}
	given.resolveSolar(at, &a)
	if given.Seeds != nil {
		a.seeds = given.Seeds.resolve(at.Key("seeds"))
	}
	return a
}

// axis resolves a list, or inherits it. Duplicate items are an error.
func axis[In, Out any, ID comparable](given []In, at yamlfile.Key, inherited []Out, resolve func(In, yamlfile.Key) (Out, ID)) []Out {
	if given == nil {
		return inherited
	}
	if len(given) == 0 {
		at.Errorf("the list is empty; fill it in or remove it")
		return inherited
	}
	values, seen := make([]Out, len(given)), map[ID]bool{}
	for i, item := range given {
		value, id := resolve(item, at.Index(i))
		if seen[id] {
			at.Index(i).Errorf("%v is in the list already; remove one, or if they differ give each a name", id)
		}
		values[i], seen[id] = value, true
	}
	return values
}

// numbers is [axis] for numbers, which it sorts.
func numbers[T cmp.Ordered](given []T, at yamlfile.Key, inherited []T, check func(T, yamlfile.Key)) []T {
	return slices.Sorted(slices.Values(axis(given, at, inherited, func(value T, at yamlfile.Key) (T, T) {
		check(value, at)
		return value, value
	})))
}

// minLevel stays above history.Tolerance, at which a run would never end.
const minLevel = 0.001

func checkLevel(level float64, at yamlfile.Key) {
	if level < minLevel || level > 1 {
		at.Errorf("must be from %g to 1, not %g; for 80%% write 0.8", minLevel, level)
	}
}

func (s *seedsSection) resolve(at yamlfile.Key) []int64 {
	switch {
	case s.List != nil && s.Count != 0:
		at.Errorf("give only one of count and list")
	case s.List != nil:
		return numbers(s.List, at, nil, func(int64, yamlfile.Key) {})
	case s.Count < 1 || s.Count > maxPoints:
		at.Errorf("the number of seeds must be from 1 to %d, not %d; to choose the seeds, list them", maxPoints, s.Count)
	default:
		return firstSeeds(s.Count)
	}
	return nil
}

func firstSeeds(count int) []int64 {
	seeds := make([]int64, count)
	for i := range seeds {
		seeds[i] = int64(i + 1)
	}
	return seeds
}

// oneOf returns the choice that word names, or after an error the word itself.
func oneOf[T ~string](word string, at yamlfile.Key, choices ...T) T {
	return cmp.Or(yamlfile.OneOf(word, at, choices...), T(word))
}

// Names are restricted so that they are safe in spreadsheets and terminals.
var (
	validName   = regexp.MustCompile(`^[\pL\pN][\pL\pN ._-]{0,39}$`)
	punctuation = regexp.MustCompile(`[^\pL\pN]+`)
)

func checkName(name string, at yamlfile.Key) {
	if !validName.MatchString(name) {
		at.Errorf("a name is up to 40 letters and digits, with spaces, '.', '_' or '-' after the first")
	}
}

func nameOr(given string, at yamlfile.Key, fallback string) string {
	if given == "" {
		return fallback
	}
	checkName(given, at)
	return given
}

// slug joins the words of a text with hyphens.
func slug(text string) string { return strings.Trim(punctuation.ReplaceAllString(text, "-"), "-") }

// stem derives a name from a file's name.
func stem(path string) string {
	return cmp.Or(slug(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))), "unnamed")
}
