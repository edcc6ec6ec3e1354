// Command sky writes a made-up year of sunlight on level ground at 45° N:
//
//	go run ./examples/solar/sky > examples/solar/sky.csv
//
// It is the sunlight above the atmosphere, dimmed by the air and by seeded cloudy spells.
package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"time"
)

const (
	latitude      = 45 * math.Pi / 180
	solarConstant = 1361 // W/m²
	step          = 3 * time.Hour

	// The share of the light that reaches the ground on a clear day. It and the seed are chosen so
	// that the sums of the year and of the winter months are near those of PVGIS at 45° N, 8° E.
	clearness = 0.738
	seed      = 104
	// The chance that a day is like the one before. Spells then last five days on average.
	persistence = 0.8
)

// aboveAtmosphere returns the irradiance of a level surface in W/m², by solar time.
func aboveAtmosphere(t time.Time) float64 {
	year := 2 * math.Pi * float64(t.YearDay()) / 365
	declination := -0.409 * math.Cos(year+0.172)
	hourAngle := 2 * math.Pi * (float64(t.Hour()*60+t.Minute())/1440 - 0.5)
	height := math.Sin(latitude)*math.Sin(declination) + math.Cos(latitude)*math.Cos(declination)*math.Cos(hourAngle)
	return solarConstant * (1 + 0.033*math.Cos(year)) * max(height, 0)
}

func main() {
	random, cloudy := rand.New(rand.NewPCG(seed, 8)), false
	fmt.Println("time,W/m2")
	for day := time.Date(2001, 1, 1, 0, 0, 0, 0, time.UTC); day.Year() == 2001; day = day.AddDate(0, 0, 1) {
		if random.Float64() > persistence {
			cloudy = !cloudy
		}
		share := clearness
		if cloudy {
			share *= 0.2 + 0.5*random.Float64()
		}
		for from := day; from.Day() == day.Day(); from = from.Add(step) {
			sum := 0.0
			for t := from; t.Before(from.Add(step)); t = t.Add(time.Minute) {
				sum += aboveAtmosphere(t)
			}
			fmt.Printf("%s,%.0f\n", from.Format("2006-01-02 15:04"), share*sum/step.Minutes())
		}
	}
}
