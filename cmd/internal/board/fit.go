package board

import (
	"math"
	"slices"

	"saraband/field/energy"
	"saraband/field/geom"
)

// A Sample is the mean draw at one radius. Radius zero is sleep.
type Sample struct {
	Radius geom.Metres
	Draw   energy.Draw
}

// A Fit is the model that best explains some samples.
type Fit struct {
	energy.Model // A is zero if the draw does not depend on the radius
	// Radii is the number of distinct radii. Fitting C needs three; with two it is 1.
	Radii int
	// Residual is the model's root mean square error over the awake samples.
	Residual energy.Draw
}

// significance is the level of the F-test for a dependence on the radius.
const significance = 0.01

// fit finds the non-negative least-squares model. At least one sample must be awake.
func fit(samples []Sample) Fit {
	asleep := slices.DeleteFunc(slices.Clone(samples), func(s Sample) bool { return s.Radius != 0 })
	awake := slices.DeleteFunc(slices.Clone(samples), func(s Sample) bool { return s.Radius == 0 })
	radii := map[geom.Metres]bool{}
	for _, s := range awake {
		radii[s.Radius] = true
	}

	flat := energy.Model{B: max(meanDraw(awake), 0)}
	best, terms := flat, 1
	switch {
	case len(radii) == 2:
		best, terms = fitAt(awake, 1), 2
	case len(radii) > 2:
		// Search c in steps of 0.01, finer than any measurement. For each c the fit is linear.
		for hundredths := 25; hundredths <= 600; hundredths++ {
			if m := fitAt(awake, float64(hundredths)/100); squaredError(awake, m) < squaredError(awake, best) {
				best, terms = m, 3
			}
		}
	}
	// The p-value of the F-test for two extra terms. For one extra term it is conservative.
	pValue := math.Pow(squaredError(awake, best)/squaredError(awake, flat), float64(len(awake)-terms)/2)
	if best.A == 0 || !(pValue < significance) {
		best = flat
	}
	best.Sleep = max(meanDraw(asleep), 0)
	return Fit{best, len(radii), energy.Draw(math.Sqrt(squaredError(awake, best) / float64(len(awake))))}
}

// fitAt fits a and b for one exponent, to samples at two radii or more.
func fitAt(samples []Sample, c float64) energy.Model {
	var x, y, xx, xy float64 // means, where x is r^c and y the draw
	for _, s := range samples {
		power, draw, n := math.Pow(float64(s.Radius), c), float64(s.Draw), float64(len(samples))
		x, y, xx, xy = x+power/n, y+draw/n, xx+power*power/n, xy+power*draw/n
	}
	a := max((xy-x*y)/(xx-x*x), 0)
	if b := y - a*x; b >= 0 {
		return energy.Model{A: a, B: energy.Draw(b), C: c}
	}
	return energy.Model{A: max(xy/xx, 0), C: c}
}

func squaredError(samples []Sample, m energy.Model) (sum float64) {
	for _, s := range samples {
		miss := float64(s.Draw - m.Draw(s.Radius))
		sum += miss * miss
	}
	return sum
}

func meanDraw(samples []Sample) (mean energy.Draw) {
	for i, s := range samples {
		mean += (s.Draw - mean) / energy.Draw(i+1) // exact if all are equal
	}
	return mean
}
