<instance format="XCSP3" type="CSP">
  <!-- A 9x9 Sudoku with one solution. A star is an empty cell. -->
  <variables>
    <array id="x" size="[9][9]"> 1..9 </array>
  </variables>
  <constraints>
    <block note="the clues">
      <extension> <list> x[0][] </list> <supports> (*,*,*,9,2,8,*,*,*) </supports> </extension>
      <extension> <list> x[1][] </list> <supports> (*,8,*,*,*,4,*,*,*) </supports> </extension>
      <extension> <list> x[2][] </list> <supports> (6,*,1,*,5,*,*,*,*) </supports> </extension>
      <extension> <list> x[3][] </list> <supports> (4,*,2,6,*,*,*,*,*) </supports> </extension>
      <extension> <list> x[4][] </list> <supports> (*,*,*,*,8,*,*,*,9) </supports> </extension>
      <extension> <list> x[5][] </list> <supports> (*,*,*,*,*,9,6,*,1) </supports> </extension>
      <extension> <list> x[6][] </list> <supports> (1,*,4,7,*,*,*,*,*) </supports> </extension>
      <extension> <list> x[7][] </list> <supports> (*,*,*,*,*,2,*,3,*) </supports> </extension>
      <extension> <list> x[8][] </list> <supports> (*,6,7,*,*,*,*,*,*) </supports> </extension>
    </block>
    <allDifferent note="rows and columns"> <matrix> x[][] </matrix> </allDifferent>
    <group note="boxes">
      <allDifferent> %... </allDifferent>
      <args> x[0..2][0..2] </args>
      <args> x[0..2][3..5] </args>
      <args> x[0..2][6..8] </args>
      <args> x[3..5][0..2] </args>
      <args> x[3..5][3..5] </args>
      <args> x[3..5][6..8] </args>
      <args> x[6..8][0..2] </args>
      <args> x[6..8][3..5] </args>
      <args> x[6..8][6..8] </args>
    </group>
  </constraints>
</instance>
