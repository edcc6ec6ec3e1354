package policy

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"saraband/internal/input"
)

// A Definition describes a policy to [Register].
type Definition struct {
	// Name is up to 40 lower-case letters, digits, "-" and "_".
	Name string
	// New returns the policy for one run. A sweep calls it from several goroutines.
	New func(Settings) Policy
	// UsesTarget says that its plans depend on the coverage target, so that a sweep
	// needs a run for each target.
	UsesTarget bool
	// Checksum is set if the policy is [Loaded], and identifies the code that a new run would load.
	Checksum func() string
}

var (
	mu       sync.Mutex
	registry = []Definition{
		{Name: SARA, New: func(Settings) Policy { return nil }},
		{Name: Hold, New: func(s Settings) Policy { return &hold{Settings: s} }, UsesTarget: true},
		{Name: "all-on", New: func(Settings) Policy { return allOn{} }},
		{Name: "dlm", New: func(s Settings) Policy { return &dlm{interval: s.Interval} }},
		{Name: "vrcsc", New: func(Settings) Policy { return vrcsc{} }},
	}
	validName = regexp.MustCompile(`^[a-z0-9][a-z0-9_-]{0,39}$`)
)

// Register adds a policy, which this program's run files and sweeps can then name.
func Register(d Definition) error {
	mu.Lock()
	defer mu.Unlock()
	switch {
	case !validName.MatchString(d.Name):
		return fmt.Errorf(`register policy %q: a name is up to 40 lower-case letters and digits, with "-" or "_" after the first`, d.Name)
	case d.New == nil:
		return fmt.Errorf("register policy %q: New is nil; give a function that returns the policy", d.Name)
	case slices.ContainsFunc(registry, func(other Definition) bool { return other.Name == d.Name }):
		return fmt.Errorf("register policy %q: the name is taken; choose another", d.Name)
	}
	registry = append(registry, d)
	return nil
}

// Unregister takes back a [Register]. Runs that have the policy keep it.
func Unregister(name string) {
	mu.Lock()
	defer mu.Unlock()
	registry = slices.DeleteFunc(registry, func(d Definition) bool { return d.Name == name })
}

// Names lists the policies, the default first.
func Names() (names []string) {
	mu.Lock()
	defer mu.Unlock()
	for _, d := range registry {
		names = append(names, d.Name)
	}
	return names
}

// Lookup returns the policy of that name. The empty name means [SARA].
func Lookup(name string) (Definition, error) {
	mu.Lock()
	all := slices.Clone(registry)
	mu.Unlock()
	i := slices.IndexFunc(all, func(d Definition) bool { return d.Name == cmp.Or(name, SARA) })
	if i < 0 {
		return Definition{}, input.Errorf("policy %q is not known; use one of %s, or register it first%s", name, strings.Join(Names(), ", "), ProgramHint)
	}
	return all[i], nil
}

// ProgramHint ends the message about a policy that is not known.
const ProgramHint = " (a program must be executable, and in --policies DIR where the run is planned)"

// Checksum returns that of a [Loaded] policy's code as it is now, and "" for any other name.
func Checksum(name string) string {
	if d, _ := Lookup(name); d.Checksum != nil {
		return d.Checksum()
	}
	return ""
}

// Aims reports whether a policy's plans depend on the coverage target.
func Aims(name string) bool {
	d, err := Lookup(name)
	return err == nil && d.UsesTarget
}
