package bench

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"saraband/field/geom"
	"saraband/internal/cells"
	"saraband/test/testtool"
)

// BenchmarkCells goes the planner's way from bare sensors to their sorted neighbour lists, their
// cells and the exact coverage. CGAL stops at the cells' vertices: it neither clips nor measures.
// It also keeps to one core, so the planner's way is timed on one as well as on all.
func BenchmarkCells(b *testing.B) {
	cgal := filepath.Join(b.TempDir(), "cgal")
	compile := exec.Command(testtool.Need(b, "c++"), "-O3", "-DNDEBUG", "-std=c++17", "-o", cgal, "testdata/cgal.cpp", "-lgmp", "-lmpfr")
	if out, err := compile.CombinedOutput(); err != nil {
		b.Fatalf("%v; scripts/install-tools bench installs CGAL\n%s", err, out)
	}
	for _, count := range []int{1000, 10_000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			// Each field is met once a turn: a processor learns the branches of one that repeats.
			rng, f := rand.New(rand.NewPCG(1, 1)), figures{}
			side := geom.Metres(80 * math.Sqrt(float64(count)/1000))
			area, fields := geom.Rectangle(side, side), make([][]geom.Disk, 100_000/count)
			sensors, radii := make([]geom.Sensor, count), make([]geom.Metres, count)
			var input bytes.Buffer
			for n := range fields {
				fields[n] = scatter(rng, count, side)
				for _, d := range fields[n] {
					fmt.Fprintln(&input, d.Centre.X, d.Centre.Y, d.Radius)
				}
			}
			for b.Loop() {
				baseline := exec.Command(cgal, fmt.Sprint(count))
				baseline.Stdin = bytes.NewReader(input.Bytes())
				var theirs, found float64
				must(fmt.Sscan(string(must(baseline.Output())(b)), &theirs, &found))(b)
				if found < float64(count)/10 {
					b.Fatalf("CGAL found only %v cells", found)
				}

				measure := func(cores int) (ms float64) {
					defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
					began := time.Now()
					for _, disks := range fields {
						for i, d := range disks {
							sensors[i].Disk, radii[i] = d, d.Radius
						}
						cells.NewFootprintLayout(area, nil, sensors).Gauge().Coverage(radii)
					}
					return 1000 * time.Since(began).Seconds() / float64(len(fields))
				}
				f.compare("ms", "cgal", measure(runtime.GOMAXPROCS(0)), theirs)
				f.add("one-core/cgal", measure(1)/theirs)
			}
			f.report(b)
		})
	}
}

// scatter returns disks of 2 to 6 m in a square.
func scatter(rng *rand.Rand, count int, side geom.Metres) []geom.Disk {
	draw := func(span geom.Metres) geom.Metres { return span * geom.Metres(rng.Float64()) }
	disks := make([]geom.Disk, count)
	for i := range disks {
		disks[i] = geom.Disk{Centre: geom.Point{X: draw(side), Y: draw(side)}, Radius: 2 + draw(4)}
	}
	return disks
}
