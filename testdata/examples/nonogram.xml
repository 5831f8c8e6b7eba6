<instance format="XCSP3" type="CSP">
  <!-- A nonogram of a house; 1 is a black cell. Each clue is an automaton whose states count the black cells so far. -->
  <variables>
    <array id="x" size="[8][8]"> 0 1 </array>
  </variables>
  <constraints>
    <group note="clue 2">
      <regular>
        <list> %... </list>
        <transitions> (gap0,0,gap0)(gap0,1,b1)(b1,1,b2)(b2,0,gap2)(gap2,0,gap2) </transitions>
        <start> gap0 </start> <final> b2 gap2 </final>
      </regular>
      <args> x[0][] </args>
    </group>
    <group note="clue 4">
      <regular>
        <list> %... </list>
        <transitions> (gap0,0,gap0)(gap0,1,b1)(b1,1,b2)(b2,1,b3)(b3,1,b4)(b4,0,gap4)(gap4,0,gap4) </transitions>
        <start> gap0 </start> <final> b4 gap4 </final>
      </regular>
      <args> x[1][] </args>
    </group>
    <group note="clue 6">
      <regular>
        <list> %... </list>
        <transitions> (gap0,0,gap0)(gap0,1,b1)(b1,1,b2)(b2,1,b3)(b3,1,b4)(b4,1,b5)(b5,1,b6)(b6,0,gap6)(gap6,0,gap6) </transitions>
        <start> gap0 </start> <final> b6 gap6 </final>
      </regular>
      <args> x[2][] </args>
      <args> x[7][] </args>
      <args> x[][1] </args>
      <args> x[][6] </args>
    </group>
    <group note="clue 8">
      <regular>
        <list> %... </list>
        <transitions> (gap0,0,gap0)(gap0,1,b1)(b1,1,b2)(b2,1,b3)(b3,1,b4)(b4,1,b5)(b5,1,b6)(b6,1,b7)(b7,1,b8)(b8,0,gap8)(gap8,0,gap8) </transitions>
        <start> gap0 </start> <final> b8 gap8 </final>
      </regular>
      <args> x[3][] </args>
    </group>
    <group note="clue 1 1">
      <regular>
        <list> %... </list>
        <transitions> (gap0,0,gap0)(gap0,1,b1)(b1,0,gap1)(gap1,0,gap1)(gap1,1,b2)(b2,0,gap2)(gap2,0,gap2) </transitions>
        <start> gap0 </start> <final> b2 gap2 </final>
      </regular>
      <args> x[4][] </args>
    </group>
    <group note="clue 1 2 1">
      <regular>
        <list> %... </list>
        <transitions> (gap0,0,gap0)(gap0,1,b1)(b1,0,gap1)(gap1,0,gap1)(gap1,1,b2)(b2,1,b3)(b3,0,gap3)(gap3,0,gap3)(gap3,1,b4)(b4,0,gap4)(gap4,0,gap4) </transitions>
        <start> gap0 </start> <final> b4 gap4 </final>
      </regular>
      <args> x[5][] </args>
      <args> x[6][] </args>
    </group>
    <group note="clue 1">
      <regular>
        <list> %... </list>
        <transitions> (gap0,0,gap0)(gap0,1,b1)(b1,0,gap1)(gap1,0,gap1) </transitions>
        <start> gap0 </start> <final> b1 gap1 </final>
      </regular>
      <args> x[][0] </args>
      <args> x[][7] </args>
    </group>
    <group note="clue 3 1">
      <regular>
        <list> %... </list>
        <transitions> (gap0,0,gap0)(gap0,1,b1)(b1,1,b2)(b2,1,b3)(b3,0,gap3)(gap3,0,gap3)(gap3,1,b4)(b4,0,gap4)(gap4,0,gap4) </transitions>
        <start> gap0 </start> <final> b4 gap4 </final>
      </regular>
      <args> x[][2] </args>
      <args> x[][5] </args>
    </group>
    <group note="clue 4 3">
      <regular>
        <list> %... </list>
        <transitions> (gap0,0,gap0)(gap0,1,b1)(b1,1,b2)(b2,1,b3)(b3,1,b4)(b4,0,gap4)(gap4,0,gap4)(gap4,1,b5)(b5,1,b6)(b6,1,b7)(b7,0,gap7)(gap7,0,gap7) </transitions>
        <start> gap0 </start> <final> b7 gap7 </final>
      </regular>
      <args> x[][3] </args>
      <args> x[][4] </args>
    </group>
  </constraints>
</instance>
