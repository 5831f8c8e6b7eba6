<instance format="XCSP3" type="CSP">
  <!-- A 16x16 Sudoku with one solution. A star is an empty cell. -->
  <variables>
    <array id="x" size="[16][16]"> 1..16 </array>
  </variables>
  <constraints>
    <block note="the clues">
      <extension> <list> x[0][]  </list> <supports> (10,*,*,*,*,*,8,*,*,1,*,*,*,*,*,*) </supports> </extension>
      <extension> <list> x[1][]  </list> <supports> (*,*,*,*,*,*,*,*,5,*,16,15,*,*,8,13) </supports> </extension>
      <extension> <list> x[2][]  </list> <supports> (*,*,*,*,*,15,5,*,*,10,2,*,14,12,4,1) </supports> </extension>
      <extension> <list> x[3][]  </list> <supports> (7,16,*,*,1,*,*,12,*,13,*,6,9,*,3,*) </supports> </extension>
      <extension> <list> x[4][]  </list> <supports> (*,*,13,11,5,*,*,14,*,*,6,*,1,*,*,*) </supports> </extension>
      <extension> <list> x[5][]  </list> <supports> (*,*,*,*,*,13,*,*,12,*,*,*,*,14,*,5) </supports> </extension>
      <extension> <list> x[6][]  </list> <supports> (4,*,*,*,3,10,2,*,16,*,*,7,*,15,*,*) </supports> </extension>
      <extension> <list> x[7][]  </list> <supports> (*,*,7,*,4,*,*,9,*,*,*,*,*,6,2,*) </supports> </extension>
      <extension> <list> x[8][]  </list> <supports> (14,4,16,*,*,12,*,3,7,15,*,*,*,*,13,*) </supports> </extension>
      <extension> <list> x[9][]  </list> <supports> (6,8,*,*,*,*,7,5,*,*,3,*,*,*,*,*) </supports> </extension>
      <extension> <list> x[10][] </list> <supports> (15,*,*,*,*,*,*,4,*,*,8,2,12,3,10,*) </supports> </extension>
      <extension> <list> x[11][] </list> <supports> (*,*,*,*,*,2,13,*,1,14,*,*,*,*,7,15) </supports> </extension>
      <extension> <list> x[12][] </list> <supports> (2,13,*,6,11,8,*,7,*,12,*,*,5,*,14,*) </supports> </extension>
      <extension> <list> x[13][] </list> <supports> (*,*,*,*,2,3,6,*,*,16,*,*,*,7,15,*) </supports> </extension>
      <extension> <list> x[14][] </list> <supports> (*,*,5,14,*,*,*,*,15,*,*,8,*,*,*,*) </supports> </extension>
      <extension> <list> x[15][] </list> <supports> (*,*,*,*,*,*,*,*,*,*,13,*,4,10,*,12) </supports> </extension>
    </block>
    <allDifferent note="rows and columns"> <matrix> x[][] </matrix> </allDifferent>
    <group note="boxes">
      <allDifferent> %... </allDifferent>
      <args> x[0..3][0..3] </args>
      <args> x[0..3][4..7] </args>
      <args> x[0..3][8..11] </args>
      <args> x[0..3][12..15] </args>
      <args> x[4..7][0..3] </args>
      <args> x[4..7][4..7] </args>
      <args> x[4..7][8..11] </args>
      <args> x[4..7][12..15] </args>
      <args> x[8..11][0..3] </args>
      <args> x[8..11][4..7] </args>
      <args> x[8..11][8..11] </args>
      <args> x[8..11][12..15] </args>
      <args> x[12..15][0..3] </args>
      <args> x[12..15][4..7] </args>
      <args> x[12..15][8..11] </args>
      <args> x[12..15][12..15] </args>
    </group>
  </constraints>
</instance>
