package battery

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// device is a folder of sysfs, in which each file holds one value.
type device string

func (d device) text(name string) (string, error) {
	data, err := os.ReadFile(filepath.Join(string(d), name))
	return strings.TrimSpace(string(data)), err
}

// is reports whether a file can be read and holds the value.
func (d device) is(name, value string) bool {
	text, err := d.text(name)
	return err == nil && text == value
}

func (d device) number(name string) (float64, error) {
	text, err := d.text(name)
	if err != nil {
		return 0, err
	}
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%s holds %.20q, which is not a number", filepath.Join(string(d), name), text)
	}
	return float64(n), nil
}

// positive returns the first value above zero in the named files, or zero if there is none.
func (d device) positive(names ...string) float64 {
	for _, name := range names {
		if n, err := d.number(name); err == nil && n > 0 {
			return n
		}
	}
	return 0
}

// find returns the only device that matches both the glob and the filter. Drivers call it for each
// reading, since a device can appear late or be renumbered.
func find(what, pattern string, filter func(device) bool) (device, error) {
	paths, err := filepath.Glob(pattern)
	if err != nil {
		return "", fmt.Errorf("%s: %w", pattern, err)
	}
	var found []string
	for _, path := range paths {
		if filter(device(path)) {
			found = append(found, path)
		}
	}
	switch len(found) {
	case 0:
		return "", fmt.Errorf("there is no %s at %s; check its wiring and that its kernel driver is loaded", what, pattern)
	case 1:
		return device(found[0]), nil
	}
	return "", fmt.Errorf("there is more than one %s (%s); name one as battery.device", what, strings.Join(found, ", "))
}
