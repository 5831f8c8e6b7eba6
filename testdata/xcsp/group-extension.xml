<instance format="XCSP3" type="CSP">
  <!-- solutions: 16 -->
  <variables>
    <array id="x" size="[4]"> 0..2 </array>
  </variables>
  <constraints>
    <group>
      <extension>
        <list> %... </list>
        <supports> (0,1)(1,2)(2,*) </supports>
      </extension>
      <args> x[0..1] </args>
      <args> x[2] x[1] </args>
      <args> x[3] x[0] </args>
    </group>
  </constraints>
</instance>
