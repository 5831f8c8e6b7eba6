<instance format="XCSP3" type="CSP">
  <!-- A 4x4 Sudoku with one solution. A star is an empty cell. -->
  <variables>
    <array id="x" size="[4][4]"> 1..4 </array>
  </variables>
  <constraints>
    <block note="the clues">
      <extension> <list> x[0][] </list> <supports> (*,*,*,*) </supports> </extension>
      <extension> <list> x[1][] </list> <supports> (2,*,4,*) </supports> </extension>
      <extension> <list> x[2][] </list> <supports> (*,*,*,*) </supports> </extension>
      <extension> <list> x[3][] </list> <supports> (*,*,1,3) </supports> </extension>
    </block>
    <allDifferent note="rows and columns"> <matrix> x[][] </matrix> </allDifferent>
    <group note="boxes">
      <allDifferent> %... </allDifferent>
      <args> x[0..1][0..1] </args>
      <args> x[0..1][2..3] </args>
      <args> x[2..3][0..1] </args>
      <args> x[2..3][2..3] </args>
    </group>
  </constraints>
</instance>
