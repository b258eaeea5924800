# Tcl's regexp as an oracle. ../oracle.rs has the protocol.

fconfigure stdin -encoding utf-8
fconfigure stdout -encoding utf-8

proc first_match_marked {pattern text} {
    set spans [regexp -line -inline -indices -- $pattern $text]
    if {[llength $spans] == 0} {
        return $text
    }
    set groups [lmap span $spans {string range $text {*}$span}]
    lassign [lindex $spans 0] first last
    return "[string range $text 0 $first-1]<[join $groups ,]>[string range $text $last+1 end]"
}

while {[gets stdin line] >= 0} {
    lassign [split $line \t] pattern template text
    if {[catch {first_match_marked $pattern [string map {; \n} $text]} answer]} {
        set answer REJECTED
    }
    puts [string map {\n ;} $answer]
}
