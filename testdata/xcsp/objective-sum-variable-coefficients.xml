<instance format="XCSP3" type="COP">
  <!-- optimum: 18 -->
  <variables>
    <array id="x" size="[3]"> 1..4 </array>
    <array id="c" size="[3]"> 1 2 </array>
  </variables>
  <constraints>
    <allDifferent> x[] </allDifferent>
  </constraints>
  <objectives>
    <maximize type="sum">
      <list> x[] </list>
      <coeffs> c[] </coeffs>
    </maximize>
  </objectives>
</instance>
