// Package outside checks that programs in other modules can still use Saraband.
//
// Each folder of testdata is a package of the module example.com/outside, which
// the tests assemble in a temporary folder. The package in testdata/v1 uses every
// name that the release at commit 63449d9 exported, and must not be changed. The
// program in testdata/own brings its own policy, sonar, battery and network.
package outside
