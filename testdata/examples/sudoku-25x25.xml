<instance format="XCSP3" type="CSP">
  <!-- A 25x25 Sudoku with one solution. A star is an empty cell. -->
  <variables>
    <array id="x" size="[25][25]"> 1..25 </array>
  </variables>
  <constraints>
    <block note="the clues">
      <extension> <list> x[0][]  </list> <supports> (10,3,*,25,11,*,16,*,13,24,*,*,20,*,*,*,7,14,*,*,*,*,*,*,*) </supports> </extension>
      <extension> <list> x[1][]  </list> <supports> (*,*,*,12,*,4,*,17,19,9,21,7,*,*,*,25,*,23,*,*,8,15,24,16,*) </supports> </extension>
      <extension> <list> x[2][]  </list> <supports> (*,*,*,15,13,*,1,14,*,18,*,*,10,*,3,*,22,*,*,5,*,*,*,*,19) </supports> </extension>
      <extension> <list> x[3][]  </list> <supports> (20,*,17,*,*,*,*,*,11,3,12,*,5,6,2,*,*,8,24,*,*,21,*,*,*) </supports> </extension>
      <extension> <list> x[4][]  </list> <supports> (*,18,14,*,*,12,*,6,*,*,*,13,*,*,*,4,19,*,*,*,*,*,*,10,*) </supports> </extension>
      <extension> <list> x[5][]  </list> <supports> (*,19,*,*,*,14,*,*,21,*,*,*,*,*,22,*,*,*,13,*,*,*,7,*,4) </supports> </extension>
      <extension> <list> x[6][]  </list> <supports> (*,*,1,14,*,*,2,5,*,*,*,*,24,*,19,17,4,20,7,*,10,23,22,3,*) </supports> </extension>
      <extension> <list> x[7][]  </list> <supports> (2,*,5,6,12,17,*,*,*,7,*,*,*,*,*,23,*,*,*,*,*,8,*,24,*) </supports> </extension>
      <extension> <list> x[8][]  </list> <supports> (9,*,*,*,*,*,*,10,*,*,6,*,*,*,*,*,15,16,19,*,1,*,11,*,21) </supports> </extension>
      <extension> <list> x[9][]  </list> <supports> (3,*,*,23,25,8,24,16,*,*,*,*,*,*,*,14,*,1,11,*,*,*,*,2,12) </supports> </extension>
      <extension> <list> x[10][] </list> <supports> (11,25,18,*,*,5,13,*,*,*,*,8,19,*,*,*,*,*,21,*,*,*,*,22,23) </supports> </extension>
      <extension> <list> x[11][] </list> <supports> (*,*,*,20,*,10,*,3,23,12,*,*,*,2,*,*,8,24,4,*,18,1,*,*,*) </supports> </extension>
      <extension> <list> x[12][] </list> <supports> (13,15,*,*,6,*,*,*,*,*,1,14,*,18,25,*,*,3,12,*,24,16,*,*,*) </supports> </extension>
      <extension> <list> x[13][] </list> <supports> (22,*,*,*,23,*,*,*,*,*,*,17,*,9,*,1,*,*,25,11,*,5,15,13,*) </supports> </extension>
      <extension> <list> x[14][] </list> <supports> (*,*,24,16,*,*,11,18,*,*,10,*,22,*,*,5,*,2,*,*,*,20,21,7,17) </supports> </extension>
      <extension> <list> x[15][] </list> <supports> (*,8,13,*,*,9,*,*,*,*,18,*,*,*,*,*,*,22,6,12,*,*,*,4,16) </supports> </extension>
      <extension> <list> x[16][] </list> <supports> (*,*,7,9,20,3,12,*,10,*,2,*,*,13,*,*,16,*,*,4,11,*,23,25,*) </supports> </extension>
      <extension> <list> x[17][] </list> <supports> (12,6,*,3,10,24,*,19,*,*,*,*,21,*,14,*,1,*,23,*,*,*,*,*,5) </supports> </extension>
      <extension> <list> x[18][] </list> <supports> (*,*,*,*,16,18,*,11,*,*,*,10,*,*,*,2,5,13,8,15,7,9,14,*,20) </supports> </extension>
      <extension> <list> x[19][] </list> <supports> (25,*,11,*,1,*,*,*,*,8,24,*,4,*,17,9,*,*,*,*,22,3,*,12,10) </supports> </extension>
      <extension> <list> x[20][] </list> <supports> (17,*,4,19,*,11,23,25,*,*,22,*,6,12,*,*,*,*,*,*,21,7,*,14,*) </supports> </extension>
      <extension> <list> x[21][] </list> <supports> (8,*,*,*,2,7,*,21,9,*,*,18,23,25,*,22,3,*,*,*,4,*,20,17,*) </supports> </extension>
      <extension> <list> x[22][] </list> <supports> (*,10,*,*,*,*,*,15,*,*,*,24,*,*,*,*,9,*,1,*,12,22,*,*,*) </supports> </extension>
      <extension> <list> x[23][] </list> <supports> (*,5,*,22,3,19,17,*,*,*,*,9,14,*,1,*,18,*,10,*,15,*,*,*,*) </supports> </extension>
      <extension> <list> x[24][] </list> <supports> (14,1,21,*,9,*,6,*,*,5,13,2,8,*,*,*,*,*,*,17,25,11,*,*,18) </supports> </extension>
    </block>
    <allDifferent note="rows and columns"> <matrix> x[][] </matrix> </allDifferent>
    <group note="boxes">
      <allDifferent> %... </allDifferent>
      <args> x[0..4][0..4] </args>
      <args> x[0..4][5..9] </args>
      <args> x[0..4][10..14] </args>
      <args> x[0..4][15..19] </args>
      <args> x[0..4][20..24] </args>
      <args> x[5..9][0..4] </args>
      <args> x[5..9][5..9] </args>
      <args> x[5..9][10..14] </args>
      <args> x[5..9][15..19] </args>
      <args> x[5..9][20..24] </args>
      <args> x[10..14][0..4] </args>
      <args> x[10..14][5..9] </args>
      <args> x[10..14][10..14] </args>
      <args> x[10..14][15..19] </args>
      <args> x[10..14][20..24] </args>
      <args> x[15..19][0..4] </args>
      <args> x[15..19][5..9] </args>
      <args> x[15..19][10..14] </args>
      <args> x[15..19][15..19] </args>
      <args> x[15..19][20..24] </args>
      <args> x[20..24][0..4] </args>
      <args> x[20..24][5..9] </args>
      <args> x[20..24][10..14] </args>
      <args> x[20..24][15..19] </args>
      <args> x[20..24][20..24] </args>
    </group>
  </constraints>
</instance>
