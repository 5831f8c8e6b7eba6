<instance format="XCSP3" type="CSP">
  <!-- Futoshiki: a Latin square with inequalities between neighbours. It has one solution. -->
  <variables>
    <array id="x" size="[5][5]"> 1..5 </array>
  </variables>
  <constraints>
    <allDifferent> <matrix> x[][] </matrix> </allDifferent>
    <group>
      <intension> lt(%0,%1) </intension>
      <args> x[0][0] x[0][1] </args>
      <args> x[1][0] x[1][1] </args>
      <args> x[1][2] x[1][3] </args>
      <args> x[1][4] x[1][3] </args>
      <args> x[3][0] x[2][0] </args>
      <args> x[3][0] x[4][0] </args>
      <args> x[3][1] x[2][1] </args>
      <args> x[3][1] x[4][1] </args>
      <args> x[3][3] x[3][2] </args>
      <args> x[3][4] x[3][3] </args>
      <args> x[4][1] x[4][2] </args>
      <args> x[4][2] x[4][3] </args>
    </group>
  </constraints>
</instance>
