package main

import "testing"

func TestExportNamesItsFilesAndKeepsOldOnes(t *testing.T) {
	emptyWorkspace(t, "none")
	name := "saraband-" + simNamed(t, "'=1+1'", "runs/a")
	for path, args := range map[string][]string{
		name:                      {"export", "latest"},
		name + "-round-3.geojson": {"export", "latest", "--origin", "-33.86, 151.21"},
		name + "-round-2.geojson": {"export", "latest", "--round", "2", "--crs", "epsg:27700"},
	} {
		contains(t, succeed(t, args...).stdout, path+"\n")
		wantRefusal(t, "--force", args...)
		succeed(t, append(args, "--force")...)
	}
	contains(t, read(t, name, "runs.csv"), ",'=1+1,")
	contains(t, read(t, name+"-round-2.geojson"), "EPSG::27700", `"round":2`)
	contains(t, succeed(t, "export", "latest", "--origin", "-33.86,151.21", "--out", "-").stdout, "[[[151.21,-33.86],")
}

func TestExportRefusesBadFlags(t *testing.T) {
	emptyWorkspace(t, "none")
	simNamed(t, "a", "runs/a")
	for want, flags := range map[string][]string{
		"takes one run":      {"b"},
		"--format":           {"--format", "kml"},
		"are for GeoJSON":    {"--format", "csv", "--round", "1"},
		"several files":      {"--out", "-"},
		"--round: expected":  {"--round", "0"},
		"--origin: expected": {"--origin", "151.21,-33.86"},
		`found "NaN,1"`:      {"--origin", "NaN,1"},
		"--crs: expected":    {"--crs", "utm33"},
		"--origin LAT,LON":   {"--out", "map.geojson"},
		"not a plain file":   {"--origin", "1,2", "--out", "runs", "--force"},
	} {
		wantRefusal(t, want, append([]string{"export", "a"}, flags...)...)
	}
}
